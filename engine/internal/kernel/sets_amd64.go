package kernel

import (
	"golang.org/x/sys/cpu"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// vectorSets returns the sets in assembly that this processor can run, fastest first. The
// one with GFNI is the AVX-512 set with quicker ways to make sparks and to count bits.
func vectorSets() []*Set {
	type coins = [stream.MaxDraws + 1]func(*simd.Coin, int, *simd.Vec, int) (int, int)
	avx2 := Set{
		Name: "avx2", Width: 4, coin: coins{coin0AVX2, coin1AVX2, coin2AVX2, coin3AVX2},
		Halo: haloAVX2, MaybeUniform: maybeUniformAVX2, Count: countAVX2,
		GKL4: Builtin{settleGKL4AVX2, measureGKL4AVX2, crossGKL4AVX2},
		GKL2: Builtin{settleGKL2AVX2, measureGKL2AVX2, crossGKL2AVX2},
	}
	avx512 := Set{
		Name: "avx512", Width: 8, coin: coins{coin0AVX512, coin1AVX512, coin2AVX512, coin3AVX512},
		Halo: haloAVX512, MaybeUniform: maybeUniformAVX512, Count: countAVX512,
		GKL4: Builtin{settleGKL4AVX512, measureGKL4AVX512, crossGKL4AVX512},
		GKL2: Builtin{settleGKL2AVX512, measureGKL2AVX512, crossGKL2AVX512},
	}
	gfni := avx512
	gfni.coin, gfni.Count = coins{coin0GFNI, coin1GFNI, coin2GFNI, coin3GFNI}, countGFNI
	gfni.GKL4.Measure, gfni.GKL4.Cross = measureGKL4GFNI, crossGKL4GFNI
	gfni.GKL2.Measure, gfni.GKL2.Cross = measureGKL2GFNI, crossGKL2GFNI

	vectorTossing[&gfni] = &Tossing{
		GKL4: Builtin{Measure: measureTossingGKL4GFNI, Cross: crossTossingGKL4GFNI},
		GKL2: Builtin{Measure: measureTossingGKL2GFNI, Cross: crossTossingGKL2GFNI},
	}

	var sets []*Set
	if x := cpu.X86; x.HasAVX512F && x.HasAVX512BW && x.HasAVX512DQ && x.HasAVX512VL {
		if x.HasAVX512GFNI && x.HasAVX512VBMI && x.HasAVX512VPOPCNTDQ {
			sets = append(sets, &gfni)
		}
		sets = append(sets, &avx512)
	}
	if cpu.X86.HasAVX2 {
		sets = append(sets, &avx2)
	}
	return sets
}

func init() {
	vectorShort["avx2"] = &Short{
		GKL4: Builtin{settleShortGKL4AVX2, measureShortGKL4AVX2, crossShortGKL4AVX2},
		GKL2: Builtin{settleShortGKL2AVX2, measureShortGKL2AVX2, crossShortGKL2AVX2},
	}
	vectorShort["avx512"] = &Short{
		GKL4: Builtin{settleShortGKL4AVX512, measureShortGKL4AVX512, crossShortGKL4AVX512},
		GKL2: Builtin{settleShortGKL2AVX512, measureShortGKL2AVX512, crossShortGKL2AVX512},
	}
}
