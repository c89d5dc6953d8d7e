package main

import (
	"bytes"
	"context"
	"embed"
	"encoding/json"
	"fmt"
	"io"
	"math"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/gklab/gklab/schemas/provenance"
)

//go:embed testdata/*.c
var sources embed.FS

// A lab holds the programs and measures them.
type lab struct {
	ctx       context.Context
	dir       string
	gklab     string
	seconds   float64
	repeats   int  // how often the last run of a measurement is made
	cpuTime   bool // time gklab by its processor time, not by the clock
	targets   bool // print each ratio's target beside it
	log       io.Writer
	pin       []string          // the command that confines another to one core, if any
	baselines map[string]timing // the fastest run in C, by the first command line
	compiler  string
	last      provenance.Run
}

// A timing is what one run did and took.
type timing struct {
	size             int64 // the samples or measurements asked for
	updates, seconds float64
	peak             int64 // bytes, or 0 if unknown
}

func (t timing) rate() float64 { return t.updates / t.seconds }

func (l *lab) command(env []string, args ...string) (stdout []byte, state *os.ProcessState, err error) {
	cmd := exec.CommandContext(l.ctx, args[0], args[1:]...)
	var stderr bytes.Buffer
	cmd.Env, cmd.Stderr = append(os.Environ(), env...), &stderr
	stdout, err = cmd.Output()
	if err != nil {
		return nil, nil, fmt.Errorf("%s: %w\n%s", strings.Join(args, " "), err, &stderr)
	}
	return stdout, cmd.ProcessState, nil
}

func (l *lab) build() error {
	if l.gklab == "" {
		l.gklab = filepath.Join(l.dir, "gklab.exe")
		if _, _, err := l.command(nil, "go", "build", "-buildvcs=auto", "-o", l.gklab, "github.com/gklab/gklab"); err != nil {
			return err
		}
	}
	return l.buildBaselines()
}

var cFlags = []string{"-O3", "-march=native"}

func (l *lab) buildBaselines() error {
	cc := strings.Fields(os.Getenv("CC"))
	if len(cc) == 0 {
		cc = []string{"cc"}
	}
	version, _, err := l.command(nil, append(cc, "--version")...)
	if err != nil {
		return fmt.Errorf("the baseline needs a C compiler; install one or set CC: %w", err)
	}
	l.compiler, _, _ = strings.Cut(string(version), "\n")
	if err := os.CopyFS(l.dir, sources); err != nil {
		return err
	}
	for _, name := range []string{"plain", "lookup", "general"} {
		files := []string{"-o", filepath.Join(l.dir, name), filepath.Join(l.dir, "testdata", name+".c"), "-lm"}
		if _, _, err := l.command(nil, slices.Concat(cc, cFlags, files)...); err != nil {
			return err
		}
	}
	return nil
}

// A cReport is the line of JSON that a C program prints.
type cReport struct {
	Correct int64   `json:"correct"`
	Updates float64 `json:"updates"`
	Rate    float64 `json:"updates_per_second"`
}

func (l *lab) runC(line string) (report cReport, err error) {
	args := strings.Fields(line)
	out, _, err := l.command(nil, slices.Concat(l.pin, []string{filepath.Join(l.dir, args[0])}, args[1:])...)
	if err != nil {
		return report, err
	}
	if err := json.Unmarshal(out, &report); err != nil {
		return report, fmt.Errorf("%s printed %q: %w", line, out, err)
	}
	return report, nil
}

// baseline runs a workload in C once more, and returns the most updates a second that it has reached.
func (l *lab) baseline(w workload) (float64, error) {
	run := func(size int64) (timing, error) {
		t := timing{size: size}
		for _, line := range w.c {
			report, err := l.runC(fmt.Sprintf("%s %d 1", line, size))
			if err != nil {
				return t, err
			}
			t.updates, t.seconds = t.updates+report.Updates, t.seconds+report.Updates/report.Rate
		}
		return t, nil
	}
	best := l.baselines[w.c[0]]
	t, err := enlarge(max(w.size/32, best.size, 1), l.seconds/2*min(w.length, 2), run)
	if err == nil && len(w.c) > 1 { // starting so many short processes would count against C
		var least timing
		least, err = run(1)
		t.updates, t.seconds = t.updates-least.updates, t.seconds-least.seconds
	}
	if err != nil {
		return 0, err
	}
	l.note("C", t)
	if best.size == 0 || t.rate() > best.rate() {
		l.baselines[w.c[0]] = t
	}
	return l.baselines[w.c[0]].rate(), nil
}

// sizeMark stands for the size in a workload's manifest.
const sizeMark = "$N"

// runOnce times one gklab process on a workload, into a fresh folder.
func (l *lab) runOnce(w workload, size int64, kernel string, workers int) (timing, error) {
	t := timing{size: size}
	dir, err := os.MkdirTemp(l.dir, "run-")
	if err != nil {
		return t, err
	}
	defer os.RemoveAll(dir)
	file := filepath.Join(dir, "bench.yaml")
	if err := os.WriteFile(file, []byte(complete(w.manifest, size)), 0o666); err != nil {
		return t, err
	}
	args := []string{l.gklab, "run", file, "--out", dir, "--workers", strconv.Itoa(workers)}
	if w.denied {
		self, err := os.Executable()
		if err != nil {
			return t, err
		}
		args = slices.Concat([]string{self, denyArgument}, args)
	}
	if workers == 1 {
		args = slices.Concat(l.pin, args)
	}
	start := time.Now()
	_, state, err := l.command([]string{"GKLAB_KERNEL=" + kernel, "GOMAXPROCS=" + strconv.Itoa(workers)}, args...)
	if err != nil {
		return t, err
	}
	t.seconds, t.peak = time.Since(start).Seconds(), peakMemory(state)
	if l.cpuTime && workers == 1 {
		t.seconds = (state.UserTime() + state.SystemTime()).Seconds()
	}

	data, err := os.ReadFile(filepath.Join(dir, "bench", "provenance.json"))
	if err != nil {
		return t, err
	}
	record, err := provenance.Parse(data)
	if err != nil {
		return t, err
	}
	if len(record.Runs) != 1 || !strings.HasPrefix(record.Runs[0].Kernel, kernel) || record.Runs[0].CellUpdates <= 0 {
		return t, fmt.Errorf("provenance.json does not show one run of kernel %s with its updates:\n%s", kernel, data)
	}
	l.last = record.Runs[0]
	t.updates = float64(l.last.CellUpdates)
	return t, nil
}

func complete(manifest string, size int64) string {
	return "version: 1\nname: bench\nseed: 1\n" + strings.ReplaceAll(manifest, sizeMark, strconv.FormatInt(size, 10))
}

// measure times a workload on one core.
func (l *lab) measure(w workload, kernel string) (timing, error) {
	// The portable kernel gets less time, which keeps the whole benchmark short.
	length := w.length
	switch {
	case w.fixed:
		length = 0
	case kernel == "portable":
		length = min(length, 1)
	}
	run := func(size int64) (timing, error) { return l.runOnce(w, size, kernel, 1) }
	t, err := enlarge(w.size, l.seconds*length, run)
	if err == nil && !w.once && kernel != "portable" {
		t, err = l.fastest(t, run)
	}
	if err == nil {
		l.note(kernel, t)
	}
	return t, err
}

func (l *lab) note(what string, t timing) {
	fmt.Fprintf(l.log, "  %-9s size %-9d %6.2f s  %.3g updates/s\n", what, t.size, t.seconds, t.rate())
}

// fastest repeats a run, and returns the fastest of all. Other tenants of a machine only
// ever slow a run down.
func (l *lab) fastest(best timing, run func(size int64) (timing, error)) (timing, error) {
	for range l.repeats - 1 {
		t, err := run(best.size)
		if err != nil {
			return t, err
		}
		if t.rate() > best.rate() {
			best = t
		}
	}
	return best, nil
}

// enlarge runs at rising sizes until a run lasts most of the given time, and returns that
// run. It extrapolates from the last two, so that start-up does not mislead it.
func enlarge(size int64, seconds float64, run func(size int64) (timing, error)) (timing, error) {
	var before timing
	for {
		t, err := run(size)
		if err != nil || t.seconds >= 0.75*seconds {
			return t, err
		}
		factor := seconds / t.seconds
		if gained := t.seconds - before.seconds; gained > t.seconds/4 {
			factor = 1 + (seconds-t.seconds)/gained*float64(size-before.size)/float64(size)
		}
		before, size = t, int64(math.Ceil(float64(size)*min(factor, 30)))
	}
}

func (l *lab) conditions() string {
	pinned := "not pinned to a core"
	if l.pin != nil {
		pinned = "pinned with taskset"
	}
	if l.cpuTime {
		pinned += ", by processor time"
	}
	return fmt.Sprintf("%s, %s, %s; gklab %s built with %s; %s with %s. Measurements of about %g s, longer where a row needs it.",
		l.last.CPU, l.last.Platform, pinned, l.last.Program.Version, l.last.GoVersion, l.compiler, strings.Join(cFlags, " "), l.seconds)
}
