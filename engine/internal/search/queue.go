package search

import (
	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
)

// A queueTrial is a trial for the field's standard task, where the kernel has a short cut for that. A
// ring leaves its lane as soon as it ends, so that hardly a step is wasted. The outcome is the same.
type queueTrial struct {
	*Config
	queue     *ring.Queue
	initial   [][3]uint64
	wantsLeft []bool
}

// newQueueTrial returns nil if the search does not fit a queue, or its rules are so small that a
// block is quicker.
func newQueueTrial(c *Config, set *kernel.Set) *queueTrial {
	if c.Threshold >= 0 || c.Task == Synchronise || len(c.Noise.Coins()) > 0 {
		return nil
	}
	a := *c.Noise
	a.Rules = []automaton.Rule{{Offsets: c.Space.Offsets, Tables: [][]uint8{make(Table, c.Space.Rows())}}}
	q := ring.NewRuleQueue(&a, c.L, set)
	if q == nil {
		return nil
	}
	for range largeBlock {
		q.Add()
	}
	return &queueTrial{Config: c, queue: q}
}

// fill makes n rings, as packer.pack does.
func (t *queueTrial) fill(cells *ring.Ring, n int, next func(r *ring.Ring) (wantsLeft bool)) {
	t.initial, t.wantsLeft = t.initial[:0], t.wantsLeft[:0]
	for range n {
		t.wantsLeft = append(t.wantsLeft, next(cells))
		t.initial = append(t.initial, [3]uint64(cells.Words))
	}
}

func (t *queueTrial) run(rule Table) (o outcome) {
	q := t.queue
	absorbing, _ := t.Space.fates(rule)
	if absorbing == 0 {
		return o
	}
	for i, words := range t.initial {
		*(*[3]uint64)(q.Select(i).Words), *q.Steps(i) = words, t.MaxSteps
	}
	q.SetRule(rule, t.Space.Offsets, absorbing)
	q.Settle(len(t.initial), true)
	for i, wantsLeft := range t.wantsLeft {
		steps, want := t.MaxSteps-*q.Steps(i), int8(right)
		o.steps, o.needed = max(o.steps, steps), o.needed+steps
		if wantsLeft {
			want = left
		}
		if q.Endings[i] == want {
			o.correct[i/64] |= 1 << (i % 64)
		}
	}
	o.steps = min(t.MaxSteps, (o.steps+lookEvery-1)/lookEvery*lookEvery)
	return o
}
