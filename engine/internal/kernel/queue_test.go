package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"
	"slices"
	"testing"
	"time"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// endByCells is the definition of what a queue does to one ring.
func endByCells(next, cells []uint8, steps int64) ([]uint8, int64) {
	for L := len(cells); steps > 0 && (slices.Contains(cells, 1-cells[0]) || next[127*int(cells[0])] != cells[0]); steps-- {
		before := cells
		cells = make([]uint8, L)
		for x := range L {
			n := 0
			for offset := -3; offset <= 3; offset++ {
				n = 2*n + int(before[(x+offset+L)%L])
			}
			cells[x] = next[n]
		}
	}
	return cells, steps
}

func waitingOf(cells []uint8, steps int64) simd.Waiting {
	w, y := simd.Waiting{Steps: steps}, stream.NewLayout(len(cells))
	for x, state := range cells {
		word, bit := y.Place(x)
		w.Words[word] |= uint64(state) << bit
	}
	return w
}

// Over the trials every function of three cells stands at every place of a rule. Every other trial
// has a rule that ends most rings, and the rings are random, uniform, or uniform but for one cell.
func TestQueueAgainstOneCellAtATime(t *testing.T) {
	random, offsets := rand.New(rand.NewPCG(9, 10)), []int{-3, -2, -1, 0, 1, 2, 3}
	if Sets()[0].NewQueue(149) == nil {
		t.Skip("this processor has no kernel for a queue")
	}
	first := random.Perm(256)
	for trial := range 512 {
		L, next := 129+trial/2%32, make([]uint8, 128)
		for n := range next {
			// The leaves read the three middle cells of a neighbourhood.
			next[n] = uint8(first[n&3|n>>5<<2]+trial/2) >> (n >> 2 & 7) & 1
			if trial%2 == 1 {
				next[n] = uint8(min(1, bits.OnesCount(uint(n))/(1+trial%7)))
			}
		}
		if trial%6 == 5 {
			next[0], next[127] = uint8(random.IntN(2)), uint8(random.IntN(2))
		}
		var rings, want []simd.Waiting
		for range 1 + random.IntN(40) {
			cells, kind, steps := make([]uint8, L), random.IntN(8), 1+random.Int64N(12)
			for x := range cells {
				cells[x] = uint8(kind % 2)
				if kind >= 4 {
					cells[x] = uint8(random.IntN(2))
				}
			}
			cells[random.IntN(L)] ^= uint8(kind / 2 % 2)
			rings, want = append(rings, waitingOf(cells, steps)), append(want, waitingOf(endByCells(next, cells, steps)))
		}
		q := Sets()[0].NewQueue(L)
		q.SetRule(next, offsets, uint(1-next[0]+2*next[127]))
		q.Fold(rings)
		// It is stopped and started again on the rings that have not ended.
		for done := 0; done < len(rings); {
			rest := rings[done:]
			if rest[0].Steps == 0 || rest[0].Steps == want[done].Steps {
				done++
				continue
			}
			n := slices.IndexFunc(rest, func(w simd.Waiting) bool { return w.Steps == 0 })
			if n > 0 {
				rest = rest[:n]
			}
			before := rest[0].Steps
			if q.Settle(rest, 1+random.IntN(30), random.IntN(2) == 0); rest[0].Steps == before {
				t.Fatalf("trial %d: ring %d stops with %d steps left, want %d", trial, done, before, want[done].Steps)
			}
		}
		for i := range rings {
			_, uniform := q.Uniform(&rings[i])
			q.Unfold(rings[i : i+1])
			ones := 0
			for _, word := range want[i].Words {
				ones += bits.OnesCount64(word)
			}
			if rings[i] != want[i] || uniform != (ones%L == 0) {
				t.Fatalf("trial %d, L=%d: ring %d is %x, want %x; uniform: %t", trial, L, i, rings[i], want[i], uniform)
			}
		}
	}
}

// BenchmarkQueue reports the nanoseconds of one step of eight rings, in the quickest of its runs.
func BenchmarkQueue(b *testing.B) {
	random, next := rand.New(rand.NewPCG(1, 1)), make([]uint8, 128)
	for n := range next {
		next[n] = uint8(random.IntN(2))
	}
	q := Fastest().NewQueue(149)
	if q == nil {
		b.Skip("this processor has no kernel for a queue")
	}
	q.SetRule(next, []int{-3, -2, -1, 0, 1, 2, 3}, 0b11)
	before, steps := make([]simd.Waiting, 512), int64(0)
	for i := range before {
		before[i] = simd.Waiting{Words: [3]uint64{random.Uint64(), random.Uint64()}, Steps: 40 + random.Int64N(80)}
		steps += before[i].Steps
	}
	q.Fold(before)
	rings := slices.Clone(before)
	best := time.Hour
	for b.Loop() {
		copy(rings, before)
		began := time.Now()
		q.Settle(rings, math.MaxInt, true)
		best = min(best, time.Since(began))
	}
	b.ReportMetric(float64(best)*simd.Lanes/float64(steps), "ns/step")
}
