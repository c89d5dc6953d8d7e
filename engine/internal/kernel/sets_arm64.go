package kernel

import (
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// vectorSets returns the set in assembly. Go needs NEON on arm64, so every processor has it.
func vectorSets() []*Set {
	type coins = [stream.MaxDraws + 1]func(*simd.Coin, int, *simd.Vec, int) (int, int)
	return []*Set{{
		Name: "neon", Width: 2, coin: coins{coin0NEON, coin1NEON, coin2NEON, coin3NEON}, fair: fairNEON,
		Halo: haloNEON, MaybeUniform: maybeUniformNEON, Count: countNEON, HaloAll: haloAllNEON, CountAll: countAllNEON,
		GKL4: Builtin{Settle: settleGKL4NEON, Measure: measureGKL4NEON, Cross: crossGKL4NEON},
		GKL2: Builtin{Settle: settleGKL2NEON, Measure: measureGKL2NEON, Cross: crossGKL2NEON},
	}}
}

func init() {
	vectorShort["neon"] = &Short{
		GKL4: Builtin{Settle: settleShortGKL4NEON, Measure: measureShortGKL4NEON, Cross: crossShortGKL4NEON},
		GKL2: Builtin{Settle: settleShortGKL2NEON, Measure: measureShortGKL2NEON, Cross: crossShortGKL2NEON},
	}
}
