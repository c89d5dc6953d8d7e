package kernel

import (
	"math/big"
	"sync"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// This file has the probes of the kernels that toss coins.

// trialCoin is the one real coin of the trials, which gives them the sparks of rare words.
var trialCoin = sync.OnceValue(func() *stream.Coin { return stream.NewCoin(0, big.NewRat(1, 32)) })

// useCoin puts a coin with made-up limits in all lanes, since real ones take too long to compute
// and make rare words too rare. Every number of sparks up to likely is equally probable. One word
// in 64 has more, and at least half of those are rare.
func (t *trial) useCoin(draws, likely int) {
	c, positions := *trialCoin(), draws*stream.SparksPerDraw
	c.Draws, c.Limits = draws, make([]uint16, positions+1)
	for n := range c.Limits {
		limit := min(n+1, likely+1) * 0xfc00 / (likely + 1)
		if n > likely {
			limit += 0x200 * (n - likely) / (positions - likely)
		}
		c.Limits[n] = uint16(limit)
	}
	side := t.drawGenerators()
	for lane := range simd.Lanes {
		t.coin.Use(lane, &c)
		t.coin.Side[lane] = Get(&side, lane)
	}
}

const allLanes = 1<<simd.Lanes - 1

// toss tries coins of every number of draws, with a coarse part and without. A kernel may
// choose its loop by the most sparks that a word is likely to have, so that varies too.
func (t *trial) toss() {
	for draws := range stream.MaxDraws + 1 {
		positions := draws * stream.SparksPerDraw
		for likely := max(0, positions-10); likely <= positions; likely += 2 {
			t.useCoin(draws, likely)
			coarseParts := []int{0, 1 + int(t.random.Uint64()%7)}
			if draws == 0 {
				coarseParts = append(coarseParts, 8) // the fair coin
			}
			for _, sixteenths := range coarseParts {
				words := t.cells[:6]
				t.coin.Sixteenths, t.coin.Main = sixteenths, t.drawGenerators()
				t.set.Toss(&t.coin, allLanes, words)
				t.noteVecs(words...)
				t.noteGenerators(&t.coin.Main)
			}
		}
		// Once more as for a short ring, which leaves every second word unused.
		t.coin.Sixteenths, t.coin.Unused = 0, 1
		t.set.Toss(&t.coin, allLanes, t.cells[:4])
		t.noteVecs(t.cells[0], t.cells[2])
		t.coin.Unused = 0
	}
	// A kernel may work in blocks of 64 words, and here has more than one.
	t.useCoin(1, stream.SparksPerDraw/2)
	words := t.cells[:67]
	t.set.Toss(&t.coin, allLanes, words)
	t.noteVecs(words...)
	t.noteSideGenerators()
}

func (t *trial) noteSideGenerators() {
	for _, g := range t.coin.Side {
		t.note(g.A + 3*g.B + 5*g.C + 9*g.Counter)
	}
}

// tossing tries the kernels that toss for themselves. A set that has none does the same work
// with Toss and its other kernels.
func (t *trial) tossing() {
	t.useCoin(1, stream.SparksPerDraw)
	t.coin.Sixteenths = 0
	hits := simd.NewVecs(noisySteps * simd.MaxTossingRows)
	afterToss := func(step Noisy) Noisy {
		return func(args *simd.Ring, lane int) {
			if lane == 0 {
				t.set.Toss(&t.coin, allLanes, hits[:args.Steps*args.Rows])
			}
			args.Hits = &hits[0]
			step(args, lane)
		}
	}
	kernels := t.set.Tossing()
	if kernels == nil {
		kernels = &Tossing{
			GKL4: Builtin{Measure: afterToss(t.set.GKL4.Measure), Cross: afterToss(t.set.GKL4.Cross)},
			GKL2: Builtin{Measure: afterToss(t.set.GKL2.Measure), Cross: afterToss(t.set.GKL2.Cross)},
		}
	}
	sizes := longRings[:simd.MaxTossingRows-1]
	t.builtin(&kernels.GKL4, 2, 1, sizes)
	t.builtin(&kernels.GKL2, 1, 3, sizes)
	t.noteGenerators(&t.coin.Main)
	t.noteSideGenerators()
}
