package pool

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"golang.org/x/sys/cpu"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/computing/plan"
	"github.com/gklab/gklab/runner/internal/storing/journal"
)

// heldBytes is the size at which a task's records are handed in before it ends. Tasks are
// cut by work, and some protocols record about as many bytes as they update cells.
const heldBytes = 256 << 10

// A task gathers the records of its samples, which finish in any order.
type task struct {
	journal.Span
	point     *point
	sim       *engine.Point
	cost      float64
	filler    bool // its point had had its turn, and it only fills lanes beside others
	remaining int64
	data      []byte // the records, as they came
	slots     []slot // by sample
}

// A slot is the place of a record in a task's data. It is zero until the sample finishes.
type slot struct{ start, end int }

// handedIn is the slot of a record that has gone to the journal.
var handedIn = slot{-1, 0}

func (t *task) has(sim *engine.Point, sample int64) bool {
	return t.sim == sim && t.From <= sample && sample < t.To
}

// unfinished returns the task's samples that have not ended.
func (t *task) unfinished() (spans []journal.Span) {
	for i, s := range t.slots {
		switch sample := t.From + int64(i); {
		case s != slot{}:
		case len(spans) > 0 && spans[len(spans)-1].To == sample:
			spans[len(spans)-1].To++
		default:
			spans = append(spans, journal.Span{From: sample, To: sample + 1})
		}
	}
	return spans
}

type worker struct {
	machine *engine.Machine
	queue   *queue
	out     *journal.Writer
	warn    func(*plan.Item, int64, error)
	next    func(context.Context, plan.Item) (plan.Item, error)
	save    chan chan []journal.State // asks for a checkpoint
	done    chan struct{}             // closed when err and last are final
	err     error
	last    []journal.State // in flight when it stopped

	group       *group
	pinned      bool
	open, spare []*task
	ended       []*point // growing points whose last sample it has just finished
	buf         []byte
	samples     int64
	earlier     int64   // the updates of its earlier machines
	finished    float64 // the cost of finished work
	underway    float64 // updates that no finished work accounts for

	mu       sync.Mutex
	progress struct {
		samples, updates int64
		cost             float64
	}
	_ cpu.CacheLinePad
}

func (w *worker) run(ctx context.Context, kernel string) {
	// Made here, on the worker's own core, it shares no cache line with another's.
	w.machine, w.err = engine.NewMachine(kernel)
	if w.err != nil {
		return
	}
	emit, charged := w.emit, time.Now()
	for w.err == nil && ctx.Err() == nil {
		w.queue.feed(w)
		if w.machine.Idle() {
			if w.err != nil || !w.awaitGrowth(ctx) {
				return
			}
			charged = time.Now()
			continue
		}
		w.machine.Run(emit)
		w.report()
		w.growFinished(ctx)
		if elapsed := time.Since(charged); elapsed >= w.queue.tick {
			if w.queue.charge(w, elapsed) {
				w.suspend(kernel)
			}
			charged = time.Now()
		}
		select {
		case reply := <-w.save:
			reply <- w.snapshot()
		default:
		}
	}
	w.last = w.snapshot()
}

// suspend gives the worker's tasks back to the queue, and leaves it with an idle machine.
func (w *worker) suspend(kernel string) {
	for _, t := range w.open {
		w.handIn(t)
	}
	w.finished += w.queue.takeBack(w.open, w.machine.Snapshot())
	w.spare, w.open = append(w.spare, w.open...), w.open[:0]
	w.earlier += w.machine.Updates()
	w.underway = 0
	w.machine, _ = engine.NewMachine(kernel) // it has made one before
}

// start puts a task on the machine.
func (w *worker) start(p *point, span journal.Span, resume *resumption) *task {
	t := new(task)
	if n := len(w.spare); n > 0 {
		t, w.spare = w.spare[n-1], w.spare[:n-1]
	}
	n := int(span.Len())
	*t = task{
		Span: span, point: p, sim: p.Point.Sim, cost: p.Weight * float64(n), remaining: span.Len(),
		data: t.data[:0], slots: slices.Grow(t.slots[:0], n)[:n],
	}
	clear(t.slots)
	w.open = append(w.open, t)

	job := engine.Job{Point: t.sim, From: span.From, To: span.To}
	if resume != nil {
		t.cost = p.Remaining(resume.Partial)
		err := w.resume(job, resume)
		if err == nil {
			return t
		}
		if w.warn != nil {
			w.warn(&p.Item, span.From, err)
		}
	}
	w.err = w.machine.Add(job)
	return t
}

func (w *worker) resume(job engine.Job, r *resumption) (err error) {
	job.State = r.state
	if job.State == nil {
		job.State, err = r.State()
	}
	if err != nil {
		return err
	}
	return w.machine.Add(job)
}

// held returns the cost of the worker's unfinished tasks.
func (w *worker) held() (cost float64) {
	for _, t := range w.open {
		cost += t.cost
	}
	return cost
}

// emit runs once a sample, so it allocates nothing and takes no lock.
func (w *worker) emit(sim *engine.Point, sample int64, record engine.Record) {
	i := len(w.open) - 1
	for !w.open[i].has(sim, sample) {
		i--
	}
	t := w.open[i]
	start := len(t.data)
	t.data = journal.AppendRecord(t.data, record)
	t.slots[sample-t.From] = slot{start, len(t.data)}
	w.samples++
	t.remaining--
	if t.remaining == 0 || len(t.data) >= heldBytes {
		w.handIn(t)
	}
	if t.remaining > 0 {
		return
	}
	if w.queue.finish(t) {
		w.err = cmp.Or(w.err, w.out.Flush(t.point.ID))
		if t.point.Until != nil && w.next != nil {
			w.ended = append(w.ended, t.point)
		}
	}
	w.finished += t.cost
	w.underway -= t.cost
	w.open, w.spare = slices.Delete(w.open, i, i+1), append(w.spare, t)
}

// handIn gives the task's finished samples to the journal.
func (w *worker) handIn(t *task) {
	for i := 0; i < len(t.slots); i++ {
		from := i
		w.buf = w.buf[:0]
		var stretch slot // of records that came in order, and so take one copy
		for ; i < len(t.slots) && t.slots[i].end > 0; i++ {
			if t.slots[i].start != stretch.end {
				w.buf = append(w.buf, t.data[stretch.start:stretch.end]...)
				stretch.start = t.slots[i].start
			}
			stretch.end, t.slots[i] = t.slots[i].end, handedIn
		}
		w.buf = append(w.buf, t.data[stretch.start:stretch.end]...)
		if i > from {
			span := journal.Span{From: t.From + int64(from), To: t.From + int64(i)}
			w.err = cmp.Or(w.err, w.out.Add(t.point.ID, span, w.buf))
		}
	}
	t.data = t.data[:0]
}

// snapshot hands in every finished sample and returns those in flight.
func (w *worker) snapshot() []journal.State {
	for _, t := range w.open {
		w.handIn(t)
	}
	var states []journal.State
	for _, p := range w.machine.Snapshot() {
		states = append(states, stateOf(p))
	}
	return states
}

func stateOf(p engine.Partial) journal.State {
	return journal.State{ID: p.Point.ID(), Sample: p.Sample, Steps: p.Steps, Data: p.State}
}

// report publishes the worker's progress. Updates count towards the open
// tasks, so that progress shows within one long sample.
func (w *worker) report() {
	w.mu.Lock()
	defer w.mu.Unlock()
	updates := w.earlier + w.machine.Updates()
	w.underway = min(max(w.underway+float64(updates-w.progress.updates), 0), w.held())
	w.progress.samples, w.progress.updates, w.progress.cost = w.samples, updates, w.finished+w.underway
}
