package ring

import (
	"slices"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/plain"
)

// This file steps GKL-IV and GKL-II, by the kernels that are written for them.

// builtinKernels returns the kernels written for this automaton, or nil if it needs a
// circuit. It goes by the table, so a built-in rule is recognised however it was written.
// Those kernels know only uniform noise with alpha up to 1/2.
func builtinKernels(a *automaton.Automaton, L int, set *kernel.Set) *kernel.Builtin {
	if L < a.Radius() || len(a.Rules) > 1 || len(a.Choice) > 0 || a.Hit != nil && (a.Hit.Invert || !a.Fair) {
		return nil
	}
	is := func(states int, offsets []int, next func(x []int) int) bool {
		if a.States != states || !slices.Equal(a.Rules[0].Offsets, offsets) {
			return false
		}
		for row, state := range a.Rules[0].Tables[0] {
			if int(state) != next(automaton.Neighbourhood(row, states, len(offsets))) {
				return false
			}
		}
		return true
	}
	gkl4, gkl2 := &set.GKL4, &set.GKL2
	switch tossing := set.Tossing(); {
	case L < 64:
		short := set.Short()
		gkl4, gkl2 = &short.GKL4, &short.GKL2
	case tossing != nil && a.Hit != nil && a.Hit.Draws == 1 && a.Hit.Sixteenths == 0 && L <= 64*simd.MaxTossingRows:
		gkl4, gkl2 = &tossing.GKL4, &tossing.GKL2
	}
	switch {
	case is(4, []int{-1, 0, 1}, func(x []int) int { return plain.GKL4(x[0], x[1], x[2]) }):
		return gkl4
	case is(2, []int{-3, -1, 0, 1, 3}, func(x []int) int { return plain.GKL2(x[0], x[1], x[2], x[3], x[4]) }):
		return gkl2
	}
	return nil
}

func (b *Batch) noisyBuiltin() bool { return b.builtin != nil && b.a.Hit != nil }

// maxRowsInTurn is the most rows for which AVX2 steps its two halves in turn. A longer ring has
// enough work of its own to cover the wait for its halo.
const maxRowsInTurn = 24

// settle takes up to n steps by the built-in rule's noiseless kernel, until a watched ring
// is uniform.
func (b *Batch) settle(n int) (uniform uint) {
	args, width := b.args, b.set.Width
	if args.HasHalo {
		// The segments of a wide ring exchange their halos after every step, and the ring can
		// be uniform only if all of them are.
		args.Steps = 1
		for ; n > 0; n-- {
			b.halo()
			candidates := 0
			for lane := 0; lane < simd.Lanes; lane += width {
				_, found := b.builtin.Settle(args, lane)
				candidates |= found << lane
			}
			b.advanceClocks(1)
			if candidates == 1<<simd.Lanes-1 && b.uniformAmong(1) != 0 {
				return 1
			}
		}
		return 0
	}
	args.BothHalves = width == 4 && args.Rows > 2 && args.Rows <= maxRowsInTurn && b.set.Covers(0, b.running) && b.set.Covers(4, b.running)
	if args.BothHalves {
		width = simd.Lanes
	}
	// The lanes that one call covers go on until one of their own rings is uniform.
	for lane := 0; lane < simd.Lanes; lane += width {
		remaining := n
		for remaining > 0 && uniform>>lane == 0 && b.set.Covers(lane, b.running) {
			var candidates int
			args.Steps = remaining
			remaining, candidates = b.builtin.Settle(args, lane)
			uniform |= b.uniformAmong(uint(candidates) << lane)
		}
		for slot := lane; slot < lane+width; slot++ {
			b.T[slot] += int64(n - remaining)
		}
	}
	return uniform
}

// noisy tosses the hits for as many of n steps as b.tossed has room for, takes those steps
// with a kernel, and returns their number. The kernel stores its counts from b.counts[at]
// on.
func (b *Batch) noisy(step kernel.Noisy, n, first, every, at int) int {
	args, lanes := b.args, b.lanes()
	if b.builtin.Settle == nil { // only the kernels that toss for themselves lack it
		args.Steps, args.First, args.Every, args.Coin, args.Counts = n, first, every, b.coins[0].Coin, &b.counts[at]
		step(args, 0)
		b.advanceClocks(n)
		return n
	}
	n = min(n, len(b.tossed)/args.Rows)
	if args.HasHalo {
		b.halo()
	}
	if b.layout.L <= 64 { // row 1 has no cells
		b.coins[0].Unused = 1
	}
	b.set.Toss(b.coins[0], lanes, b.tossed[:n*args.Rows])
	args.Steps, args.First, args.Every, args.Hits, args.Counts = n, first, every, &b.tossed[0], &b.counts[at]
	for lane := 0; lane < simd.Lanes; lane += b.set.Width {
		if b.set.Covers(lane, lanes) {
			step(args, lane)
		}
	}
	b.advanceClocks(n)
	return n
}
