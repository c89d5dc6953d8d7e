package pool

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"runtime"
	"testing"
	"time"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/computing/plan"
	"github.com/gklab/gklab/runner/internal/storing/journal"
	"github.com/gklab/gklab/schemas/manifest"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func planOf(t testing.TB, body string) plan.Plan {
	t.Helper()
	e, err := manifest.Parse("test.yaml", []byte("version: 1\nname: test\nseed: 5\nmodel: gkl4\n"+body), manifest.Options{})
	must(t, err)
	return plan.New(e)
}

// attempt runs what dir lacks of p, calling checkpoint at each one.
func attempt(ctx context.Context, t testing.TB, dir string, p plan.Plan, options Options, checkpoint func()) (*Pool, error) {
	t.Helper()
	j, err := journal.Load(dir)
	must(t, err)
	defer j.Close()
	pool := New(p.Missing(j), options)
	out, err := j.Append(dir, journal.Run{})
	must(t, err)
	states, runErr := pool.Run(ctx, out, func(states []journal.State) error {
		checkpoint()
		return out.Checkpoint(journal.Run{}, states)
	})
	must(t, out.Close(journal.Run{}, states))
	return pool, runErr
}

// checkAlone compares every sample in dir with the same one computed alone.
func checkAlone(t *testing.T, dir string, p plan.Plan) {
	t.Helper()
	j, err := journal.Load(dir)
	must(t, err)
	defer j.Close()
	if j.Repeats() > 0 {
		t.Errorf("%d samples were computed twice", j.Repeats())
	}
	for _, item := range p {
		must(t, j.Read(t.Context(), item.ID, item.Spans[0], func(part journal.Span, data []byte) error {
			var want []byte
			for sample := part.From; sample < part.To; sample++ {
				want = journal.AppendRecord(want, item.Point.Sim.Sample(sample))
			}
			if !bytes.Equal(data, want) {
				return fmt.Errorf("point %d, samples %v differ", item.Point.Index, part)
			}
			return nil
		}))
	}
}

const flips = "protocol: flip\ninitial: {uniform: right}\nparams: {L: [20, 40], alpha: [0.06, 0.1]}\nsamples: 150"

func TestWorkersGiveTheSamplesOfTheEngine(t *testing.T) {
	p := planOf(t, flips)
	for _, workers := range []int{1, 2, 7} {
		dir := t.TempDir()
		pool, err := attempt(t.Context(), t, dir, p, Options{Workers: workers, Interval: time.Millisecond}, func() {})
		must(t, err)
		if got := pool.Progress(); got.Samples != 600 || got.Fraction < 0.999 {
			t.Errorf("progress ends at %+v", got)
		}
		checkAlone(t, dir, p)
	}
}

func TestStoppingRepeatsNoUpdate(t *testing.T) {
	// On a fast or busy machine a short run may be over before it can be stopped.
	for measurements := 1_000_000; stopAndResume(t, measurements) == 0; measurements *= 4 {
		if measurements > 100_000_000 {
			t.Fatal("no run was stopped")
		}
	}
}

func stopAndResume(t *testing.T, measurements int) (stops int) {
	p := planOf(t, fmt.Sprint("protocol: stationary\ninitial: {uniform: right}\nparams: {L: 64, alpha: [0.02, 0.1]}\nsamples: 1\nrelax: 0\nmeasurements: ", measurements))
	whole, err := attempt(t.Context(), t, t.TempDir(), p, Options{Workers: 1}, nil)
	must(t, err)
	dir := t.TempDir()
	var updates int64
	for ; ; stops++ {
		ctx, cancel := context.WithCancel(t.Context())
		pool, err := attempt(ctx, t, dir, p, Options{Workers: 1 + stops%2, Interval: time.Millisecond}, cancel)
		cancel()
		if updates += pool.Progress().Updates; !errors.Is(err, context.Canceled) {
			must(t, err)
			break
		}
	}
	if want := whole.Progress().Updates; updates != want {
		t.Errorf("%d updates with %d stops, and %d without", updates, stops, want)
	}
	checkAlone(t, dir, p)
	return stops
}

func TestUnusableStateStartsAgain(t *testing.T) {
	p, dir := planOf(t, flips), t.TempDir()
	j, err := journal.Load(dir)
	must(t, err)
	defer j.Close()
	out, err := j.Append(dir, journal.Run{})
	must(t, err)
	must(t, out.Close(journal.Run{}, []journal.State{{ID: p[0].ID, Sample: 3, Steps: 9, Data: []byte("nonsense")}}))
	var warned []int64
	_, err = attempt(t.Context(), t, dir, p, Options{Workers: 1, Warn: func(_ *plan.Item, sample int64, _ error) { warned = append(warned, sample) }}, nil)
	if must(t, err); len(warned) != 1 || warned[0] != 3 {
		t.Errorf("warned of %v", warned)
	}
	checkAlone(t, dir, p)
}

func TestFewSamplesSpreadOverWorkers(t *testing.T) {
	const long = "protocol: stationary\ninitial: {uniform: right}\nmeasurements: 1e8\n"
	for _, c := range []struct {
		sweep   string
		workers int
		each    int
	}{
		{"params: {L: 400, alpha: [0.051, 0.052, 0.053, 0.054]}\nsamples: 1", 2, 2},
		{"params: {L: 400, alpha: 0.01}\nsamples: 4", 4, 1},
		{"params: {L: 400, alpha: {from: 0.001, to: 0.15, step: 0.001}}\nsamples: 1", 2, 8},
	} {
		pool := New(planOf(t, long+c.sweep), Options{Workers: c.workers})
		for i, w := range pool.workers {
			w.machine, _ = engine.NewMachine("")
			if pool.queue.feed(w); len(w.open) != c.each {
				t.Errorf("%q: worker %d takes %d samples, want %d", c.sweep, i, len(w.open), c.each)
			}
		}
	}
}

func TestLargeRecordsDoNotPileUp(t *testing.T) {
	p, dir := planOf(t, "protocol: density\ninitial: {uniform: right}\nparams: {L: 64, alpha: 0.1}\nsteps: 1000\nsamples: 500"), t.TempDir()
	if p.Tasks() != 1 {
		t.Fatalf("%d tasks; the test needs one, with 2 MB of records", p.Tasks())
	}
	pool, err := attempt(t.Context(), t, dir, p, Options{Workers: 1}, nil)
	must(t, err)
	if w := pool.workers[0]; cap(w.spare[0].data) > 2*heldBytes || cap(w.buf) > 2*heldBytes {
		t.Errorf("the worker held %d and %d bytes", cap(w.spare[0].data), cap(w.buf))
	}
	checkAlone(t, dir, p)
}

// tiny has the shortest samples there are, so that the pool is most of the cost.
func tiny(t testing.TB, samples int) plan.Plan {
	return planOf(t, fmt.Sprint("protocol: classify\ninitial: {uniform: right}\nparams: {L: 8}\nsamples: ", samples))
}

func TestNoAllocationForEachSample(t *testing.T) {
	const samples = 200_000
	p := tiny(t, samples)
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	_, err := attempt(t.Context(), t, t.TempDir(), p, Options{Workers: 2}, nil)
	runtime.ReadMemStats(&after)
	if must(t, err); after.Mallocs-before.Mallocs > samples/10 {
		t.Errorf("%d allocations for %d samples", after.Mallocs-before.Mallocs, samples)
	}
}

func BenchmarkTinySamples(b *testing.B) {
	_, err := attempt(b.Context(), b, b.TempDir(), tiny(b, b.N), Options{Workers: 1}, nil)
	must(b, err)
}
