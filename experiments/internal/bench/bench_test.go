package main

import (
	"io"
	"math"
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/gklab/gklab/schemas/manifest"
)

func parse(t *testing.T, w workload) *manifest.Experiment {
	t.Helper()
	e, err := manifest.Parse("bench.yaml", []byte(complete(w.manifest, w.size)), manifest.Options{})
	if err != nil {
		t.Fatalf("%v\n%s", err, w.manifest)
	}
	return e
}

func TestManifestsMatchTheirBaselines(t *testing.T) {
	for _, w := range slices.Concat(paperWorkloads(), tableWorkloads(), searchWorkloads(), modelWorkloads()) {
		if w.fixed { // one run of C takes all the rules
			continue
		}
		if e := parse(t, w); len(e.Points) != len(w.c) {
			t.Errorf("%s: %d points, but %d runs of C", w.name, len(e.Points), len(w.c))
		}
	}
	parse(t, ringWorkload(slices.Max(sizes), "0.03"))
	if e := parse(t, sweepWorkload(20)); len(e.Points) != 20 {
		t.Errorf("the sweep has %d points", len(e.Points))
	}
}

func TestRandomRulesAreThoseOfTheBaseline(t *testing.T) {
	w := randomRules()
	rules := slices.Collect(slices.Chunk([]byte(strings.Fields(w.c[0])[1]), 32))
	if len(rules) != 2000 || strings.Count(w.manifest, "hex") != len(rules) {
		t.Fatalf("C has %d rules, and the manifest %d", len(rules), strings.Count(w.manifest, "hex"))
	}
	for _, hex := range rules {
		if strings.Count(w.manifest, string(hex)) != 1 {
			t.Fatalf("the manifest does not have rule %s once", hex)
		}
	}
}

func TestOnlyTheChangedTableDiffersFromGKL4(t *testing.T) {
	id := func(model string) [32]byte { return parse(t, flip("", "", model, 400, "0.05")).Points[0].Sim.ID() }
	if id(gkl4Table(false)) != id("gkl4") || id(gkl4Table(true)) == id("gkl4") {
		t.Error("the tables are not GKL-IV and another rule")
	}
}

// Juillé and Pollack's second rule classifies 86.0% of unbiased rings of 149 cells.
func TestLookupBaselineClassifies(t *testing.T) {
	if _, err := exec.LookPath("cc"); err != nil {
		t.Skip("no C compiler")
	}
	l := &lab{ctx: t.Context(), dir: t.TempDir()}
	if err := l.buildBaselines(); err != nil {
		t.Skipf("the C compiler cannot build for this machine: %v", err)
	}
	report, err := l.runC(tableWorkloads()[0].c[0] + " 10000 1")
	if performance := float64(report.Correct) / 1e4; err != nil || math.Abs(performance-0.860) > 0.014 {
		t.Errorf("performance %v, error %v", performance, err)
	}
}

func TestEnlargeSeesThroughStartUp(t *testing.T) {
	for _, startUp := range []float64{0, 0.05, 0.5} {
		var spent float64
		got, _ := enlarge(1, 1.5, func(size int64) (timing, error) {
			seconds := startUp + 1e-3*float64(size)
			spent += seconds
			return timing{size: size, seconds: seconds}, nil
		})
		if got.seconds < 1.1 || got.seconds > 1.6 || spent > 7 {
			t.Errorf("start-up %v: the last run took %v s, and all %v s", startUp, got.seconds, spent)
		}
	}
}

func TestSelection(t *testing.T) {
	var out strings.Builder
	if err := run(t.Context(), []string{"-list", "-rows", "^flip-400"}, &out, io.Discard); err != nil || out.String() != "flip-400-0.03\nflip-400-0.05\n" {
		t.Errorf("listed %q, error %v", &out, err)
	}
	for _, args := range [][]string{{"-rows", "nothing"}, {"-rows", "("}, {"-kernels", "sse"}, {"-seconds", "0"}, {"-repeats", "0"}} {
		if run(t.Context(), args, io.Discard, io.Discard) == nil {
			t.Errorf("%v is accepted", args)
		}
	}
}
