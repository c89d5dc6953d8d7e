package ring

import (
	"math"
	"math/bits"
	"slices"
	"unsafe"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/native"
	"github.com/gklab/gklab/engine/internal/stream"
)

// maxQueuedWords is the size of the largest ring for which a queue pays.
const maxQueuedWords = 32

// A Queue is short rings that wait at rest for a lane. Where chance plays no part in a step, a
// ring needs no generators, and changing lanes is no more than a copy of its few words. Making
// many rings, stepping them all and then reading them all is much faster than doing so by turns.
type Queue struct {
	// Endings has, after Settle, the state in which each ring was absorbed, or -1. The cells of
	// an absorbed ring are not written back.
	Endings []int8
	// Selected is the ring that Select last chose. Its Words are those in the queue, not a copy.
	Selected *Ring

	// entries has the words of each ring, and then the steps that it may yet take.
	entries   []uint64
	words     int
	absorbing uint // a bit for each such state

	kernel *kernel.Queue // if there is one for the ring and its rule, and that is the quicker
	batch  *Batch        // otherwise

	// After so many steps of one ring the kernel gives way to a batch, if the rule's circuit is small.
	untilCircuit int64
	newBatch     func() *Batch
}

// The queue's kernel takes as long for any rule as for the hardest. A batch is quicker for a rule
// of fewer neighbours, or once it has compiled a circuit of few gates.
const minKernelOffsets, maxGatesOfBatch = 6, 12

// CanQueue reports whether rings of L cells fit a Queue under an automaton.
func CanQueue(a *automaton.Automaton, L int) bool {
	return len(a.Coins()) == 0 && !a.Sequential && len(a.Rules) == 1 && stream.NewLayout(L).Words()*a.Planes() <= maxQueuedWords
}

// NewQueue returns a queue without room.
func NewQueue(a *automaton.Automaton, L int, set *kernel.Set) *Queue {
	a = a.OnRing(L)
	q := &Queue{Selected: New(L, a.Planes())}
	q.words = len(q.Selected.Words)
	for _, state := range a.Absorbing() {
		q.absorbing |= 1 << state
	}
	if hasThreeRows(a, q.Selected.Layout) && len(a.Rules[0].Offsets) >= minKernelOffsets {
		q.kernel = set.NewQueue(L)
	}
	q.newBatch, q.untilCircuit = func() *Batch { return NewBatch(a, L, set) }, 1<<27 // about 0.15 s
	if q.kernel != nil {
		q.kernel.SetRule(a.Rules[0].Tables[0], a.Rules[0].Offsets, q.absorbing)
	} else {
		q.batch = q.newBatch()
	}
	return q
}

// NewRuleQueue returns a queue whose rule SetRule can replace in a microsecond, or nil if the set
// has no kernel for that or the rules have few neighbours. The automaton must have no chance, and
// gives the states and the offsets.
func NewRuleQueue(a *automaton.Automaton, L int, set *kernel.Set) *Queue {
	if set.SettleThreeRows == nil || !hasThreeRows(a, stream.NewLayout(L)) || len(a.Rules[0].Offsets) < minKernelOffsets {
		return nil
	}
	q := NewQueue(a, L, set)
	q.untilCircuit = math.MaxInt64 // it must never compile its first rule
	if q.batch != nil {
		q.batch.untilReport = math.MaxInt
	}
	return q
}

// SetRule replaces the rule of a queue from NewRuleQueue. absorbing has a bit for each such state.
func (q *Queue) SetRule(next []uint8, offsets []int, absorbing uint) {
	q.absorbing = absorbing
	if q.kernel != nil {
		q.kernel.SetRule(next, offsets, absorbing)
	} else {
		q.batch.threeRows = kernel.NewRadius3Table(next, offsets)
	}
}

// Compile is Batch.Compile, but keeps to the queue's kernel where that is quicker than the circuit.
func (q *Queue) Compile() bool {
	if q.kernel == nil {
		return q.batch.Compile()
	}
	q.untilCircuit = math.MaxInt64
	if b := q.newBatch(); native.Available(b.set.Name) && len(b.wirings()[0].circuit.Gates) <= maxGatesOfBatch && b.Compile() {
		q.kernel, q.batch = nil, b
	}
	return q.kernel == nil
}

// Inherit takes over the memory of a queue that is no longer used. It must precede Add.
func (q *Queue) Inherit(old *Queue) { q.entries, q.Endings = old.entries[:0], old.Endings[:0] }

// Add makes room for one more ring.
func (q *Queue) Add() {
	q.entries = slices.Grow(q.entries, q.words+1)[:len(q.entries)+q.words+1]
	q.Endings = append(q.Endings, -1)
}

// Select makes ring i the selected one, and returns it. Settle and Move select others.
func (q *Queue) Select(i int) *Ring {
	q.Selected.Words = q.entries[i*(q.words+1):][:q.words]
	return q.Selected
}

// Steps points to the steps that ring i may yet take, which Settle needs to be from 1 to 2^31-1.
func (q *Queue) Steps(i int) *int64 {
	return (*int64)(unsafe.Pointer(&q.entries[i*(q.words+1)+q.words]))
}

// Move puts ring from in the place of ring to.
func (q *Queue) Move(to, from int) { copy(q.entries[to*(q.words+1):], q.Select(from).Words) }

// Ending returns the state in which a ring is absorbed, or -1.
func (q *Queue) Ending(r *Ring) int {
	if !r.MayBeUniform() {
		return -1
	}
	state := int(r.Get(0))
	return q.ending(state, r.Count(state) == r.L)
}

func (q *Queue) ending(state int, uniform bool) int {
	if uniform && q.absorbing>>state&1 == 1 {
		return state
	}
	return -1
}

// Settle steps the first n rings in their order, each until it is absorbed or has no steps left. Unless
// it is to drain the lanes, it stops when one falls empty, or after about a millisecond. It returns
// the number of rings that have had a lane, of which some may then have been stopped short.
func (q *Queue) Settle(n int, drain bool) (begun int) {
	if q.kernel == nil {
		return q.settleInBatch(n, drain)
	}
	budget := 1 << 16
	if drain {
		budget = math.MaxInt
	}
	rings := unsafe.Slice((*simd.Waiting)(unsafe.Pointer(&q.entries[0])), n)
	var steps int64
	for i := range rings {
		steps += rings[i].Steps
	}
	q.kernel.Fold(rings)
	begun = q.kernel.Settle(rings, budget, drain)
	for i := range rings {
		steps -= rings[i].Steps
		q.Endings[i] = int8(q.ending(q.kernel.Uniform(&rings[i])))
		if q.Endings[i] < 0 || i >= begun {
			q.kernel.Unfold(rings[i : i+1])
		}
	}
	q.untilCircuit -= steps
	if q.untilCircuit < 0 {
		q.Compile()
	}
	return begun
}

func (q *Queue) settleInBatch(n int, drain bool) (begun int) {
	b := q.batch
	var index [MaxSlots]int   // of the ring in each slot
	var limit [MaxSlots]int64 // the time on its clock at which it has no steps left
	// take gives a slot to the next ring that needs one, and reports whether there is such a ring.
	take := func(slot int) bool {
		for ; begun < n; begun++ {
			r := q.Select(begun)
			q.Endings[begun] = int8(q.Ending(r))
			if q.Endings[begun] < 0 {
				b.Put(slot, r)
				b.running |= 1 << slot
				limit[slot], index[slot] = b.T[slot]+*q.Steps(begun), begun
				begun++
				return true
			}
		}
		limit[slot] = math.MaxInt64
		return false
	}
	release := func(slot, ending int) {
		i := index[slot]
		q.Endings[i], *q.Steps(i) = int8(ending), limit[slot]-b.T[slot]
		if ending < 0 {
			b.Get(slot, q.Select(i))
		}
		b.Stop(slot)
	}
	for slot := range MaxSlots {
		take(slot)
	}
	burst := int64(b.Burst())
	for end, full := b.T[0]+burst, true; b.running != 0 && (drain || full && b.T[0] < end); {
		steps := burst
		for slot := range limit {
			steps = min(steps, limit[slot]-b.T[slot])
		}
		uniform := b.Settle(int(steps)) & b.running
		due := uniform
		for slot := range limit {
			due |= isZero(uint64(limit[slot]-b.T[slot])) << slot
		}
		for ; due != 0; due &= due - 1 {
			slot := bits.TrailingZeros(due) % MaxSlots
			if ending := q.ending(b.First(slot), uniform>>slot&1 == 1); ending >= 0 || b.T[slot] == limit[slot] {
				release(slot, ending)
				full = take(slot) && full
			}
		}
	}
	for b.running != 0 {
		release(bits.TrailingZeros(b.running), -1)
	}
	return begun
}
