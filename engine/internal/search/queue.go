package search

import (
	"math"

	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/ring"
)

// A queueTrial is a trial for the field's standard task, where the kernel has a queue for that. A
// ring leaves its lane as soon as it ends, so that hardly a step is wasted. The outcome is the same.
type queueTrial struct {
	*Config
	queue        *kernel.Queue
	initial, now []simd.Waiting
	wantsLeft    []bool
}

// newQueueTrial returns nil if the search does not fit a queue, or its rules are so small that a
// block is quicker.
func newQueueTrial(c *Config, set *kernel.Set) *queueTrial {
	offsets := c.Space.Offsets
	if c.Space.States > 2 || len(offsets) < 6 || c.Space.radius() > 3 || c.Threshold >= 0 || c.Task == Synchronise || len(c.Noise.Coins()) > 0 || c.MaxSteps < 1 {
		return nil
	}
	q := set.NewQueue(c.L)
	if q == nil {
		return nil
	}
	return &queueTrial{Config: c, queue: q}
}

// fill makes n rings, as packer.pack does.
func (t *queueTrial) fill(cells *ring.Ring, n int, next func(r *ring.Ring) (wantsLeft bool)) {
	t.initial, t.wantsLeft = t.initial[:0], t.wantsLeft[:0]
	for range n {
		t.wantsLeft = append(t.wantsLeft, next(cells))
		t.initial = append(t.initial, simd.Waiting{Words: [3]uint64(cells.Words), Steps: t.MaxSteps})
	}
	t.queue.Fold(t.initial)
}

func (t *queueTrial) run(rule Table) (o outcome) {
	absorbing, _ := t.Space.fates(rule)
	if absorbing == 0 {
		return o
	}
	t.now = append(t.now[:0], t.initial...)
	t.queue.SetRule(rule, t.Space.Offsets, absorbing)
	t.queue.Settle(t.now, math.MaxInt, true)
	for i := range t.now {
		steps := t.MaxSteps - t.now[i].Steps
		o.steps, o.needed = max(o.steps, steps), o.needed+steps
		if state, ok := t.queue.Uniform(&t.now[i]); ok && absorbing>>state&1 == 1 && (state == left) == t.wantsLeft[i] {
			o.correct[i/64] |= 1 << (i % 64)
		}
	}
	o.steps = min(t.MaxSteps, (o.steps+lookEvery-1)/lookEvery*lookEvery)
	return o
}
