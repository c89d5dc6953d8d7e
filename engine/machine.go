package engine

import (
	"errors"
	"math"
	"math/bits"
	"slices"
	"time"

	"github.com/gklab/gklab/engine/internal/kernel"
)

// A method is the way in which a protocol has the samples of one point computed.
type method interface {
	// shape is equal for methods whose samples one sampler can run side by side.
	shape() string
	// lanes returns how many samples a sampler steps at once on rings of L cells.
	lanes(L int) int
	newSampler(p *Point, set *kernel.Set) sampler
}

// A sampler runs samples of one shape, each in a slot.
type sampler interface {
	// capacity returns the number of slots. Samples beyond the method's lanes wait in theirs.
	capacity() int
	// start begins a sample in an empty slot, or resumes it from a state that save made.
	// It fails only on a malformed state.
	start(slot int, p *Point, sample int64, state []byte) error
	// admits reports whether a sample that has taken so many steps can start now.
	admits(steps int64) bool
	// advance takes at most the given steps, and about a millisecond. It calls done for each
	// sample that ends, whose slot is then empty, and returns the cell updates that samples needed.
	advance(steps int64, done func(slot int, r Record)) (updates int64)
	save(slot int) (steps int64, state []byte)
}

// A Job is the samples From to To-1 of a point.
type Job struct {
	Point    *Point
	From, To int64
	// State, if it is not empty, comes from a Partial and resumes sample From.
	State []byte
}

// A Partial is a sample that has begun.
type Partial struct {
	Point         *Point
	Sample, Steps int64
	// State resumes it, on any kernel and machine.
	State []byte
}

// A Machine computes samples, several at once. It is for one goroutine.
type Machine struct {
	set     *kernel.Set
	shape   string
	sampler sampler
	slots   []occupant
	running int
	taken   [queueSlots / 64]uint64 // a bit for each slot that has a sample
	queue   []Job
	updates int64

	emit func(p *Point, sample int64, r Record)
	done func(slot int, r Record)
}

type occupant struct {
	point  *Point // nil in an empty slot
	sample int64
}

// Kernels names the kernels that this processor can run, fastest first, among "avx512",
// "avx2", "neon" and "portable". All give the same samples.
func Kernels() []string { return kernel.Names() }

// NewMachine returns a machine that uses the named kernel, or the fastest if name is empty.
// It takes the next kernel instead of one that fails its check; see [KernelWarnings].
func NewMachine(name string) (*Machine, error) {
	set, err := kernel.Lookup(name)
	if err != nil {
		return nil, err
	}
	return newMachine(set), nil
}

func newMachine(set *kernel.Set) *Machine {
	m := &Machine{set: set}
	m.done = func(slot int, r Record) {
		was := m.slots[slot]
		m.slots[slot].point = nil
		m.running--
		m.taken[uint(slot)/64] &^= 1 << (uint(slot) % 64)
		m.emit(was.point, was.sample, r)
	}
	return m
}

// Kernel returns the name of the machine's kernel.
func (m *Machine) Kernel() string { return m.set.Name }

// FallsBack reports whether the machine has a vector kernel and must yet apply the rule of a
// point in portable Go.
//
// Deprecated: it is always false, since a vector kernel applies every rule on every system.
func (m *Machine) FallsBack(*Point) bool { return false }

// Idle reports whether the machine has no sample to work on.
func (m *Machine) Idle() bool { return m.running == 0 && len(m.queue) == 0 }

// Updates returns the cell updates that samples have needed so far, without idle lanes.
func (m *Machine) Updates() int64 { return m.updates }

// Wants reports whether the machine is idle, or has a lane that would soon stand empty and
// that a sample of p can take.
func (m *Machine) Wants(p *Point) bool {
	if m.Idle() {
		return true
	}
	room := min(len(m.slots), 4*p.Lanes()) // where samples can wait, a few do, but others may need them more
	empty := int64(room - m.running)
	for _, job := range m.queue {
		empty -= min(job.To-job.From, int64(room))
	}
	return empty > 0 && p.Shape() == m.shape && m.sampler.admits(0)
}

// Add gives the machine a job of a point that it Wants. It fails if the job's State is
// damaged or belongs to another sample, and then takes nothing.
func (m *Machine) Add(job Job) error {
	if job.From < 0 || job.To <= job.From {
		return errors.New("the job has no samples")
	}
	if p := job.Point; p.Shape() != m.shape {
		if !m.Idle() {
			return errors.New("the machine is busy with points of another shape")
		}
		earlier := m.sampler
		m.shape, m.sampler = p.Shape(), p.newSampler(m.set)
		if heir, ok := m.sampler.(interface{ inherit(sampler) }); ok {
			heir.inherit(earlier)
		}
		m.slots = slices.Grow(m.slots[:0], m.sampler.capacity())[:m.sampler.capacity()] // all are empty
	}
	if len(job.State) > 0 {
		// A trial in a sampler of its own finds every fault now, rather than when a lane is free.
		_, state, err := unseal(job.Point, job.From, job.State)
		if err == nil {
			err = job.Point.newSampler(m.set).start(0, job.Point, job.From, state)
		}
		if err != nil {
			return err
		}
		job.State = slices.Clone(job.State)
	}
	m.queue = append(m.queue, job)
	return nil
}

// fill starts queued samples in the empty slots.
func (m *Machine) fill() {
	for word := 0; m.running < len(m.slots) && len(m.queue) > 0; {
		for m.taken[word] == math.MaxUint64 {
			word++
		}
		slot := 64*word + bits.TrailingZeros64(^m.taken[word])
		job := &m.queue[0]
		var steps int64
		var state []byte
		if len(job.State) > 0 {
			steps, state, _ = unseal(job.Point, job.From, job.State)
		}
		if !m.sampler.admits(steps) {
			return
		}
		if err := m.sampler.start(slot, job.Point, job.From, state); err != nil {
			panic(err) // Add has tried it
		}
		m.slots[slot] = occupant{job.Point, job.From}
		m.running++
		m.taken[word] |= m.taken[word] + 1
		job.From, job.State = job.From+1, nil
		if job.From == job.To {
			m.queue = slices.Delete(m.queue, 0, 1)
		}
	}
}

// Run works for about 10 ms, or until a lane falls empty with nothing queued for it.
// It calls emit for each sample that ends. Samples end out of order, and the record is
// valid only during the call.
func (m *Machine) Run(emit func(p *Point, sample int64, r Record)) {
	const slice, updatesPerLook, roundsPerLook = 10 * time.Millisecond, 1 << 22, 256
	m.emit = emit
	began, looked, rounds := time.Now(), m.updates, 0
	m.fill()
	for m.running > 0 {
		before := m.running
		m.updates += m.sampler.advance(math.MaxInt64, m.done)
		m.fill()
		if m.running < before && len(m.queue) == 0 {
			return
		}
		rounds++
		if m.updates-looked >= updatesPerLook || rounds >= roundsPerLook {
			if time.Since(began) >= slice {
				return
			}
			looked, rounds = m.updates, 0
		}
	}
}

// Advance is like Run, but makes one move of at most the given number of steps, or the
// shortest move that the protocol's method has. It lets a test stop samples anywhere.
func (m *Machine) Advance(steps int64, emit func(p *Point, sample int64, r Record)) {
	m.emit = emit
	m.fill()
	if m.running > 0 {
		m.updates += m.sampler.advance(max(steps, 1), m.done)
		m.fill()
	}
}

// Snapshot returns the samples that have begun and not ended. They go on undisturbed.
func (m *Machine) Snapshot() []Partial {
	var partials []Partial
	for slot, o := range m.slots {
		if o.point != nil {
			steps, state := m.sampler.save(slot)
			partials = append(partials, Partial{o.point, o.sample, steps, seal(o.point, o.sample, steps, state)})
		}
	}
	for _, job := range m.queue {
		if len(job.State) > 0 {
			steps, _, _ := unseal(job.Point, job.From, job.State)
			partials = append(partials, Partial{job.Point, job.From, steps, job.State})
		}
	}
	return partials
}

// Sample computes one sample, whose index must not be negative, on the fastest kernel.
func (p *Point) Sample(index int64) Record {
	m := newMachine(kernel.Fastest())
	if err := m.Add(Job{Point: p, From: index, To: index + 1}); err != nil {
		panic(err)
	}
	var record Record
	for !m.Idle() {
		m.Run(func(_ *Point, _ int64, r Record) { record = slices.Clone(r) })
	}
	return record
}
