package engine

import (
	"bytes"
	"math"

	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
	"github.com/gklab/gklab/engine/protocol"
)

// queueSlots is the most samples that a queueSampler holds: few enough to stay in the cache.
const queueSlots = 256

// A queueSampler is a historySampler for samples that may last under a microsecond: short rings that
// run to absorption, and in whose steps chance plays no part. It keeps them at rest in a ring.Queue.
type queueSampler[R any] struct {
	queue   *ring.Queue
	waiting []waiting // in the order of the queue, which is that in which they started
	slots   []queued[R]
	view    queuedView

	point   *Point    // of the latest sample
	ready   *prepared // likewise
	history *historyMethod[R]
	seeder  stream.InitialSeeder
	initial stream.Generator

	codec  recordCodec[R]
	buffer Record
}

type waiting struct {
	slot           int
	sample         int64
	step, nextLook int64 // the sample has ended if the second is not above the first
}

type queued[R any] struct {
	history *historyMethod[R]
	record  R
}

func newQueueSampler[R any](p *Point, h *historyMethod[R], set *kernel.Set) *queueSampler[R] {
	s := &queueSampler[R]{queue: ring.NewQueue(p.automaton(), p.spec.L, set), codec: h.codec}
	s.view.ring, s.view.cells = s.queue.Selected, p.newCells()
	return s
}

// inherit takes over the memory of an idle sampler, if that is of the same kind. A survey has
// thousands of rules, and gives each less work than new memory would take.
func (s *queueSampler[R]) inherit(earlier sampler) {
	if e, ok := earlier.(*queueSampler[R]); ok {
		s.waiting, s.slots = e.waiting, e.slots[:0]
		s.queue.Inherit(e.queue)
	}
}

func (s *queueSampler[R]) capacity() int     { return queueSlots }
func (s *queueSampler[R]) admits(int64) bool { return true }

func (s *queueSampler[R]) start(slot int, p *Point, sample int64, state []byte) error {
	if p != s.point {
		s.point, s.ready = p, p.prepared()
		s.history = s.ready.method.(*historyMethod[R])
	}
	if slot == len(s.slots) { // the machine takes the lowest empty slot
		s.slots = append(s.slots, queued[R]{})
		s.queue.Add()
	}
	i, own := len(s.waiting), &s.slots[slot]
	s.waiting = append(s.waiting, waiting{slot: slot, sample: sample})
	w, r := &s.waiting[i], s.queue.Select(i)
	own.history = s.history
	s.codec.reset(&own.record)
	if len(state) > 0 && !bytes.Equal(state, unstarted) {
		d := decoder{data: state}
		w.step, w.nextLook = d.int(), d.int()
		saved := d.record()
		d.ring(r, s.view.cells.states)
		return s.history.resume(&d, w.step, w.nextLook, saved, &own.record)
	}
	s.seeder.Seed(&s.initial, &s.ready.key, sample)
	s.ready.fill(r, sample, &s.initial)
	s.view.sample, s.view.step, s.view.ending = sample, 0, s.queue.Ending(r)
	w.nextLook = s.history.Look(&s.view, &own.record)
	if s.view.ending >= 0 {
		w.nextLook = protocol.Done
	}
	return nil
}

// allowed returns the steps that a sample may take in one move. One that has ended at step 0
// takes a step too, which nobody looks at.
func (w *waiting) allowed(limit int64) int64 {
	return min(limit, math.MaxInt32, max(w.nextLook, w.step+1)-w.step)
}

func (s *queueSampler[R]) advance(steps int64, done func(slot int, r Record)) (updates int64) {
	q, waiting, view, codec := s.queue, s.waiting, &s.view, s.codec
	for i := range waiting {
		*q.Steps(i) = waiting[i].allowed(steps)
	}
	begun, kept := q.Settle(len(waiting), false), 0
	for i := range waiting {
		w := &waiting[i]
		own := &s.slots[w.slot]
		goesOn := w.nextLook > w.step
		if goesOn && i < begun {
			// A ring that SetCells has made uniform is absorbed at the next step.
			ending := int(q.Endings[i])
			taken := max(w.allowed(steps)-*q.Steps(i), int64(min(ending+1, 1)))
			w.step += taken
			updates += taken
			if ending >= 0 || w.step == w.nextLook {
				q.Select(i)
				view.sample, view.step, view.ending = w.sample, w.step, ending
				w.nextLook = own.history.Look(view, &own.record)
				goesOn = ending < 0 && w.nextLook > w.step
			}
		}
		if !goesOn {
			done(w.slot, codec.encode(&own.record, &s.buffer))
			continue
		}
		waiting[kept] = *w
		q.Move(kept, i)
		kept++
	}
	s.waiting = waiting[:kept]
	return updates * int64(view.ring.L)
}

func (s *queueSampler[R]) save(slot int) (int64, []byte) {
	i := 0
	for s.waiting[i].slot != slot {
		i++
	}
	w, own := &s.waiting[i], &s.slots[slot]
	if w.step == 0 {
		return 0, unstarted
	}
	e := own.history.beginState(w.step, w.nextLook, &own.record, &s.buffer)
	e.ring(s.queue.Select(i))
	return w.step, e.data
}

// A queuedView is a protocol.Ring: a sample of a queueSampler.
type queuedView struct {
	sample, step int64
	ending       int        // the state of the event Absorption, or -1
	ring         *ring.Ring // the selected one of the queue; its cells are out of date if it is absorbed
	cells        *cellsView
}

func (v *queuedView) Sample() int64                  { return v.sample }
func (v *queuedView) Step() int64                    { return v.step }
func (v *queuedView) Absorbed() (state int, ok bool) { return max(v.ending, 0), v.ending >= 0 }
func (v *queuedView) Flipped() bool                  { return false }
func (v *queuedView) Twin() protocol.Ring            { panic(noTwin) }

func (v *queuedView) Count(state int) int64 {
	switch {
	case uint(state) >= uint(v.cells.states):
		return 0
	case v.ending >= 0:
		v.ring.FillUniform(v.ending)
	}
	return int64(v.ring.Count(state))
}

func (v *queuedView) Cells() protocol.Cells {
	if v.ending >= 0 {
		v.ring.FillUniform(v.ending)
	}
	copy(v.cells.ring.Words, v.ring.Words)
	return v.cells
}

func (v *queuedView) SetCells(cells protocol.Cells) {
	copy(v.ring.Words, cells.(*cellsView).ring.Words)
}
