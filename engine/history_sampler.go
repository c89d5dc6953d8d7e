package engine

import (
	"bytes"
	"cmp"
	"fmt"
	"math/bits"

	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/protocol"
)

// A historyMethod is the protocol.History of one point, as a method.
type historyMethod[R any] struct {
	protocol.History[R]
	motion motion
	codec  recordCodec[R]
}

func newHistoryMethod[R any](p *Point, h protocol.History[R], codec recordCodec[R]) method {
	m, extras := motion{until: h.Until, copies: 1}, 0
	if h.Until != protocol.NoEvent {
		extras++
	}
	if h.Until == protocol.Flip {
		m.threshold = int(cmp.Or(h.FlipAt, int64(p.spec.L/2+1))) - 1
	}
	for _, state := range h.AlsoAbsorbing {
		m.alsoAbsorbing |= 1 << state
	}
	if h.Until == protocol.Absorption && p.noisy() {
		m.until = protocol.NoEvent
	}
	if h.Measure != nil {
		m.measureEvery = max(h.MeasureEvery, 1)
		extras++
	}
	if h.Twin {
		m.copies = 2
		extras++
	}
	if h.Look == nil || extras > 1 || h.MeasureAfter < 0 {
		panic(fmt.Sprintf("the History of protocol %s is faulty: it needs Look, and may have one of Until, Measure and Twin", p.spec.Protocol.Name))
	}
	return &historyMethod[R]{h, m, codec}
}

func (h *historyMethod[R]) shape() string   { return fmt.Sprint(h.motion) }
func (h *historyMethod[R]) lanes(L int) int { return ring.Slots(L) }

func (h *historyMethod[R]) newSampler(p *Point, set *kernel.Set) sampler {
	if h.motion.until == protocol.Absorption && h.motion.alsoAbsorbing == 0 && ring.CanQueue(p.automaton(), p.spec.L) {
		return newQueueSampler(p, h, set)
	}
	return newHistorySampler(p, h, set)
}

func newHistorySampler[R any](p *Point, h *historyMethod[R], set *kernel.Set) *historySampler[R] {
	s := &historySampler[R]{codec: h.codec}
	s.init(p, h.motion, set)
	return s
}

// A historySampler moves its lanes, and lets each lane's History look at it when that is due.
// All that a History has seen is in the lane's record, so one form of checkpoint serves all
// protocols.
type historySampler[R any] struct {
	lanes
	histories [ring.MaxSlots]*historyMethod[R] // lanes may hold different points
	records   [ring.MaxSlots]R
	endedAt0  uint // a bit for each slot whose sample ended at step 0, and is yet to be reported

	point *Point    // of the latest sample
	ready *prepared // likewise

	codec  recordCodec[R]
	buffer Record
}

func (s *historySampler[R]) capacity() int { return s.batches[0].Slots() }

func (s *historySampler[R]) start(slot int, p *Point, sample int64, state []byte) error {
	if p != s.point {
		s.point, s.ready = p, p.prepared()
	}
	ready := s.ready
	h := ready.method.(*historyMethod[R])
	s.histories[slot] = h
	s.codec.reset(&s.records[slot])
	l := s.occupy(slot, sample, h.MeasureAfter)
	if len(state) > 0 && !bytes.Equal(state, unstarted) {
		return s.resume(l, ready, state)
	}
	s.makeRing(l, ready)
	l.fresh = true
	l.nextLook = h.Look(&l.views[0], &s.records[slot])
	l.fresh = false
	if l.nextLook <= 0 || l.eventCame() {
		s.endedAt0 |= 1 << slot
	}
	return nil
}

func (s *historySampler[R]) advance(steps int64, done func(slot int, r Record)) (updates int64) {
	if s.endedAt0 != 0 {
		for ; s.endedAt0 != 0; s.endedAt0 &= s.endedAt0 - 1 {
			s.end(bits.TrailingZeros(s.endedAt0), done)
		}
		return 0
	}
	due := s.move(steps)
	for slots := s.running; slots != 0 && s.measureEvery > 0; slots &= slots - 1 {
		slot := bits.TrailingZeros(slots)
		if counts := s.measurements(&s.lane[slot]); counts.N > 0 {
			s.histories[slot].Measure(counts, &s.records[slot])
		}
	}
	updates, looks := s.readClocks()
	for due |= looks; due != 0; due &= due - 1 {
		slot := uint(bits.TrailingZeros(due)) % ring.MaxSlots
		l := &s.lane[slot]
		l.nextLook = s.histories[slot].Look(&l.views[0], &s.records[slot])
		if l.flippedAt > 0 {
			updates -= l.step - l.flippedAt // the sample did not need the steps after its flip
		}
		if l.nextLook <= l.step || l.eventCame() {
			s.end(int(slot), done)
		}
	}
	return updates * int64(s.L*len(s.batches))
}

func (s *historySampler[R]) end(slot int, done func(slot int, r Record)) {
	s.vacate(slot)
	done(slot, s.codec.encode(&s.records[slot], &s.buffer))
}

// unstarted is the state of a sample that has taken no step, and is simply started again.
var unstarted = []byte{0}

// save writes the state as docs/spec/stream.md specifies it.
func (s *historySampler[R]) save(slot int) (int64, []byte) {
	l := &s.lane[slot]
	if l.step == 0 {
		return 0, unstarted
	}
	e := s.histories[slot].beginState(l.step, l.nextLook, &s.records[slot], &s.buffer)
	for i, b := range s.batches {
		b.Get(slot, s.cells[i].ring)
		e.ring(s.cells[i].ring)
		e.generators(b.Generators(slot))
	}
	return l.step, e.data
}

func (s *historySampler[R]) resume(l *lane, ready *prepared, state []byte) error {
	d := decoder{data: state}
	l.step, l.nextLook = d.int(), d.int()
	saved := d.record()
	for i, b := range s.batches {
		d.ring(s.cells[i].ring, s.states)
		b.Start(l.slot, ready.automaton, ready.key, l.sample, s.cells[i].ring, l.step)
		b.SetGenerators(l.slot, d.generators(len(b.Generators(l.slot))))
	}
	return s.histories[l.slot].resume(&d, l.step, l.nextLook, saved, &s.records[l.slot])
}

// beginState writes the part of a state that comes before the ring.
func (h *historyMethod[R]) beginState(step, nextLook int64, record *R, buffer *Record) (e encoder) {
	e.int(step)
	e.int(nextLook)
	if h.codec.isZero(record) {
		e.record(nil)
	} else {
		e.record(h.codec.encode(record, buffer))
	}
	return e
}

// resume checks a state that d has read to its end, and restores its record.
func (h *historyMethod[R]) resume(d *decoder, step, nextLook int64, saved Record, record *R) error {
	if step < 0 || nextLook <= step || len(saved) > 0 && !h.codec.decode(saved, record) {
		return errState
	}
	if h.Resumable != nil && !h.Resumable(record, step) {
		return errState
	}
	return d.finish()
}
