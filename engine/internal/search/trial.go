package search

import (
	"math/bits"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/network"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A trial runs one rule after another on a block of rings. It judges each ring as protocol
// classify does, but 64 at a time.
type trial struct {
	*Config
	block
	set        *kernel.Set
	now, next  []simd.Vec
	blockRows  int // L, rounded up for the kernels
	coins      []*kernel.Coin
	generators [][simd.Lanes][2]stream.Generator // of each coin at step 0: main and side
	tossed     []simd.Vec
	scratch    []simd.Vec
	network    *network.Network
	small      *trial // takes over the last rings of a large block; nil in a small one
}

func newTrial(c *Config, rings int, set *kernel.Set) *trial {
	y := newLayout(c.L, c.Noise.Planes(), c.Space.radius(), rings)
	t := &trial{Config: c, set: set, block: block{layout: y, cells: simd.NewVecs(y.size())}}
	// The two buffers lie half a page out of step, as in package ring.
	const page = 4096 / simd.VecSize
	apart := (y.size()+page/2-1)/page*page + page/2
	both := simd.NewVecs(apart + y.size())
	t.now, t.next = both[:y.size()], both[apart:]
	t.blockRows = (c.L + simd.RowGroup - 1) / simd.RowGroup * simd.RowGroup
	for _, coin := range c.Noise.Coins() {
		t.coins = append(t.coins, set.NewCoin(coin))
	}
	t.generators = make([][simd.Lanes][2]stream.Generator, len(t.coins))
	t.tossed = simd.NewVecs(max(1, len(t.coins)*t.blockRows))
	if rings == largeBlock {
		t.small = newTrial(c, smallBlock, set)
	}
	return t
}

// seedNoise draws the noise of the block, which is then the same under every rule.
func (t *trial) seedNoise(r *stream.Generator) {
	for i := range t.generators {
		for lane := range simd.Lanes {
			for j := range 2 {
				t.generators[i][lane][j] = stream.Generator{A: r.Next(), B: r.Next(), C: r.Next(), Counter: 1}
			}
		}
	}
}

// begin puts the initial rings under a rule.
func (t *trial) begin(rule Table) {
	t.network = network.New(t.Noise, automaton.Rule{Offsets: t.Space.Offsets, Tables: [][]uint8{rule}}, t.blockRows)
	if t.network.Scratch() > len(t.scratch) {
		t.scratch = simd.NewVecs(t.network.Scratch())
		network.Prepare(t.scratch)
	}
	copy(t.now, t.cells)
	t.fillHalo(t.now)
	for i, coin := range t.coins {
		for lane, g := range t.generators[i] {
			kernel.Put(&coin.Main, lane, g[0])
			coin.Side[lane] = g[1]
		}
	}
}

func (t *trial) step() {
	for i, coin := range t.coins {
		t.set.Toss(coin, 1<<simd.Lanes-1, t.tossed[i*t.blockRows:][:t.rows])
	}
	first := t.margin * t.planes
	t.network.Run(t.set, &t.next[first], &t.now[first], &t.tossed[0], &t.scratch[0], t.rows)
	t.now, t.next = t.next, t.now
	t.fillHalo(t.now)
}

// lookEvery is the steps after which a block is tested for rings that have ended.
const lookEvery = 16

// An outcome is what became of a block under one rule.
type outcome struct {
	correct ringSet
	steps   int64 // until the first look at which all rings had ended
	needed  int64 // the sum over the rings of their steps until they ended, or a little less
}

// run returns the outcome of a rule.
func (t *trial) run(rule Table) outcome {
	t.begin(rule)
	switch {
	case t.Threshold >= 0:
		return t.toNearConsensus()
	case len(t.coins) > 0:
		return t.toLastStep()
	}
	absorbing, blinking := t.Space.fates(rule)
	if t.Task != Synchronise {
		blinking = 0
	}
	return t.toConsensus(0, absorbing|blinking, blinking)
}

// toConsensus steps rings without noise, from the given step, until each is uniform in one of
// the final states.
func (t *trial) toConsensus(from int64, final, blinking uint) (o outcome) {
	o.steps = from
	for sinceLook := int64(0); ; {
		var running ringSet
		running, o.correct = t.judge(final, blinking)
		o.needed += sinceLook * count(&running)
		remaining := t.MaxSteps - o.steps
		if remaining == 0 || running == (ringSet{}) || final == 0 {
			return o
		}
		if t.small != nil && count(&running) <= smallBlock && remaining > lookEvery {
			t.small.takeOver(t, &running)
			t.small.fillHalo(t.small.now)
			rest := t.small.toConsensus(o.steps, final, blinking)
			for w, correct := range handBack(&rest.correct, &running) {
				o.correct[w] |= correct
			}
			return outcome{o.correct, rest.steps, o.needed + rest.needed}
		}
		sinceLook = min(lookEvery, remaining)
		for range sinceLook {
			t.step()
		}
		o.steps += sinceLook
	}
}

// judge returns the rings that are not uniform in a final state, and those that have done the task.
func (t *trial) judge(final, blinking uint) (running, correct ringSet) {
	for w := range t.width {
		running[w] = t.used[w]
		uniform := t.uniform(w)
		for state, rings := range uniform[:t.Space.States] {
			rings &= t.used[w] & -uint64(final>>state&1)
			running[w] &^= rings
			switch {
			case t.Task == Synchronise:
				correct[w] |= rings & -uint64(blinking>>state&1)
			case state == right:
				correct[w] |= rings &^ t.wantsLeft[w]
			case state == left:
				correct[w] |= rings & t.wantsLeft[w]
			}
		}
	}
	return running, correct
}

// toLastStep steps noisy rings to the limit, and asks which state has more than half the cells.
func (t *trial) toLastStep() (o outcome) {
	for range t.MaxSteps {
		t.step()
	}
	for w := range t.width {
		rights, lefts := t.moreThan(w, t.L/2)
		o.correct[w] = t.used[w] & (rights&^t.wantsLeft[w] | lefts&t.wantsLeft[w])
	}
	o.steps, o.needed = t.MaxSteps, t.MaxSteps*count(&t.used)
	return o
}

// toNearConsensus steps the rings until right or left has passed the threshold in each.
func (t *trial) toNearConsensus() (o outcome) {
	var wereRight, wereLeft ringSet // past the threshold at the step before
	running := t.used
	for step := int64(0); ; step++ {
		for w := range t.width {
			rights, lefts := t.moreThan(w, t.Threshold)
			ended, correct := rights|lefts, rights&^t.wantsLeft[w]|lefts&t.wantsLeft[w]
			if t.Task == Synchronise {
				ended = rights&wereLeft[w] | lefts&wereRight[w]
				correct, wereRight[w], wereLeft[w] = ended, rights, lefts
			}
			o.correct[w] |= correct & running[w]
			running[w] &^= ended
		}
		if step == t.MaxSteps || running == (ringSet{}) {
			o.steps = step
			return o
		}
		t.step()
		o.needed += count(&running)
	}
}

func count(s *ringSet) (n int64) {
	for _, word := range s {
		n += int64(bits.OnesCount64(word))
	}
	return n
}
