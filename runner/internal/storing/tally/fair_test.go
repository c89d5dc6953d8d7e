package tally

import (
	"io"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/runner/internal/storing/journal"
	"github.com/gklab/gklab/runner/internal/storing/table"
	"github.com/gklab/gklab/schemas/manifest"
)

// stopped plays a run in which each lane takes the next sample when it falls free, and
// stops it after so many steps. It returns the lengths of the samples that have begun.
func stopped(lanes int, steps int64, length func() int64) (s standing, lengths []int64) {
	s.lanes = 8
	free := make([]int64, lanes)
	for sample := int64(0); slices.Min(free) < steps; sample++ {
		start := slices.Min(free)
		lengths = append(lengths, length())
		free[slices.Index(free, start)] += lengths[sample]
		switch last := len(s.held) - 1; {
		case start+lengths[sample] > steps:
			s.inFlight = append(s.inFlight, journal.Partial{Sample: sample, Steps: steps - start})
		case last >= 0 && s.held[last].To == sample:
			s.held[last].To++
		default:
			s.held = append(s.held, journal.Span{From: sample, To: sample + 1})
		}
	}
	if len(s.held) > 0 {
		s.meanSteps = meanOf(lengths, s.held[:1])
	}
	return s, lengths
}

func meanOf(lengths []int64, spans []journal.Span) float64 {
	sum := 0.0
	for _, s := range spans {
		for _, length := range lengths[s.From:s.To] {
			sum += float64(length)
		}
	}
	return sum / float64(count(spans))
}

// The length is what is estimated, which is the worst case: nothing is selected more strongly.
func TestFairSamplesAreUnbiased(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	exponential := func() int64 { return int64(rng.ExpFloat64()*1000 + 0.5) }
	timeouts := func() int64 { // a tenth of the samples run to a limit; the mean is 1000
		if rng.IntN(10) == 0 {
			return 5500
		}
		return 250 + rng.Int64N(501)
	}
	for _, c := range []struct {
		name   string
		lanes  int
		steps  int64
		length func() int64
	}{
		{"exponential", 8, 15_000, exponential},
		{"exponential", 64, 15_000, exponential},
		{"timeouts", 8, 20_000, timeouts},
		{"timeouts", 64, 20_000, timeouts},
	} {
		const runs = 3000
		var finished, prefix, fair, share stats.Mean
		for range runs {
			s, lengths := stopped(c.lanes, c.steps, c.length)
			finished.Add(meanOf(lengths, s.held)/1000 - 1)
			prefix.Add(meanOf(lengths, s.held[:1])/1000 - 1)
			share.Add(float64(count(s.fair())) / float64(count(s.held)))
			if spans := s.fair(); spans != nil {
				fair.Add(meanOf(lengths, spans)/1000 - 1)
			}
		}
		t.Logf("%s on %d lanes: the bias is %.4f with all finished samples, %.4f with those before the first gap, and %.4f ± %.4f with the fair %.2f of them, in %d runs",
			c.name, c.lanes, finished.Value(), prefix.Value(), fair.Value(), fair.SE(), share.Value(), fair.N())
		if finished.Value() > -0.04 || math.Abs(fair.Value()) > 3*fair.SE() || fair.N() < runs*9/10 {
			t.Errorf("%s on %d lanes: the fair samples are biased or too few, or the others are not biased", c.name, c.lanes)
		}
	}
}

// With k flips, the time waited over k is high by 1/k on average, which is far within its error of 1/√k.
func TestCensoringRemovesTheBiasOfFlips(t *testing.T) {
	rng := rand.New(rand.NewPCG(5, 6))
	e := flips(t, twoPoints)
	var finished, censored, covered stats.Mean
	for range 2000 {
		s, lengths := stopped(64, 2000, func() int64 { return int64(rng.ExpFloat64()*1000 + 0.5) })
		var summary engine.Row
		r := newReduction(e, &e.Points[0], func(_ int, row []engine.Value) {
			summary = engine.Row{Columns: e.Protocol.Tables[0].Columns, Values: row}
		})
		for _, span := range s.held {
			for sample := span.From; sample < span.To; sample++ {
				noError(t, r.Add(sample, engine.Record{lengths[sample], 0}))
			}
		}
		for _, p := range s.inFlight {
			r.AddUnfinished(p.Steps)
		}
		r.Finish()
		if n := summary.Value("n_censored").Int; n != int64(len(s.inFlight)) {
			t.Fatalf("n_censored is %d, with %d flips in flight", n, len(s.inFlight))
		}
		finished.Add(meanOf(lengths, s.held)/1000 - 1)
		censored.Add(summary.Float("tau")/1000 - 1)
		covered.Add(float64(engine.BoolValue(summary.Float("tau_low") < 1000 && 1000 < summary.Float("tau_high")).Int))
	}
	t.Logf("the bias is %.3f without the flips in flight and %.4f ± %.4f with them; the coverage is %.3f", finished.Value(), censored.Value(), censored.SE(), covered.Value())
	if finished.Value() > -0.3 || math.Abs(censored.Value()-1.0/128) > 3*censored.SE() || covered.Value() < 0.935 {
		t.Fail()
	}
}

func TestFairSamplesOfShards(t *testing.T) {
	type spans = []journal.Span
	shards := spans{{To: 100}, {From: 200, To: 300}}
	for _, c := range []struct {
		name string
		standing
		want spans
	}{
		{"whole shards", standing{held: shards}, shards},
		{"shards under way", standing{held: shards, inFlight: []journal.Partial{{Sample: 100}, {Sample: 101}, {Sample: 300}}}, spans{{To: 98}}},
		{"equal lengths", standing{held: shards, inFlight: []journal.Partial{{Sample: 100}}, equalLength: true}, shards},
		{"a straggler", standing{held: spans{{To: 100}, {From: 101, To: 9000}}, inFlight: []journal.Partial{{Sample: 100, Steps: 40}}, lanes: 8, meanSteps: 10}, spans{{To: 60}}},
		{"a gap that no checkpoint explains", standing{held: spans{{To: 100}, {From: 101, To: 110}}}, spans{{To: 90}}},
		{"the first still in flight", standing{held: spans{{From: 1, To: 900}}, inFlight: []journal.Partial{{}}}, nil},
	} {
		if got := c.fair(); !slices.Equal(got, c.want) {
			t.Errorf("%s: got %v, want %v", c.name, got, c.want)
		}
	}
}

func TestPartialTablesLeaveOutTheQuick(t *testing.T) {
	const head = "version: 1\nname: study\nseed: 1\nmodel: gkl4\ninitial: {random: {right: 1, left: 1}}\nsamples: 50\n"
	for keys, want := range map[string]struct{ summary, rows int }{
		"protocol: classify\nparams: {L: 41}\nmax_steps: 500":      {14, 14},
		"protocol: flip\nparams: {L: 21, alpha: 0.2}":              {25, 14},
		"protocol: density\nparams: {L: 21, alpha: 0.2}\nsteps: 9": {25, 25},
	} {
		e, err := manifest.Parse("study.yaml", []byte(head+keys), manifest.Options{})
		noError(t, err)
		j := stored(t, e, []journal.Span{{To: 20}, {From: 21, To: 26}}, journal.State{ID: e.Points[0].Sim.ID(), Sample: 20, Steps: 8, Data: []byte{0}})
		var files []io.Writer
		dir := t.TempDir()
		for _, layout := range e.Protocol.Tables {
			f, err := os.Create(filepath.Join(dir, layout.Name))
			noError(t, err)
			defer f.Close()
			files = append(files, f)
		}
		extent, err := PartialTables(t.Context(), e, j, files)
		noError(t, err)
		summary, err := table.Read(filepath.Join(dir, "summary"))
		noError(t, err)
		samples, err := table.Read(filepath.Join(dir, "samples"))
		noError(t, err)
		if extent != (Extent{Wanted: 50, Done: 25, InFlight: 1, Counted: int64(want.summary)}) ||
			summary.Rows[0][summary.Index("samples")].Int != extent.Counted || len(samples.Rows) != want.rows {
			t.Errorf("%s: %+v, %d rows of samples, and the summary %v", keys, extent, len(samples.Rows), summary.Rows)
		}
		if got := samples.Rows[0][samples.Index("warning")].Str; got != partialWarning.Reason {
			t.Errorf("%s: a sample has the warning %q", keys, got)
		}
	}
}
