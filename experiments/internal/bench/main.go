// Command bench measures gklab against plain C, one core against one core, and prints
// Markdown tables. Run it from the repository, on an idle machine with a C compiler.
//
// A figure for gklab is the cell updates in provenance.json over the wall time of the
// whole process, from start-up to the written figure, with a fresh output folder. A figure
// for C is the rate that the program reports over its own processor time. Each workload
// is enlarged until it lasts about -seconds; that last run is made twice, and the faster counts.
// The portable kernel and the table of ring sizes get one run. C runs before each kernel, since a
// shared machine changes its speed, and its fastest run counts.
//
//	go run ./experiments/internal/bench [-rows REGEXP] [-kernels LIST] [-seconds S] [-targets]
//
// While tuning, -short -rows '^NAME$' measures one row in a few seconds, and -manifest prints its
// manifest for a profiler.
package main

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"io"
	"os"
	"os/signal"
	"regexp"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine"
)

// denyArgument makes this program deny itself executable memory, and then become the command
// that follows.
const denyArgument = "deny-executable-memory"

func main() {
	if len(os.Args) > 2 && os.Args[1] == denyArgument {
		fmt.Fprintln(os.Stderr, "bench:", execDenied(os.Args[2:]))
		os.Exit(1)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt)
	err := run(ctx, os.Args[1:], os.Stdout, os.Stderr)
	stop()
	if err != nil && !errors.Is(err, flag.ErrHelp) {
		fmt.Fprintln(os.Stderr, "bench:", err)
		os.Exit(1)
	}
}

// A section is one table. Its rows have names that -rows selects from.
type section struct {
	title  string
	header []string
	rows   []row
}

// A row measures and returns one or more lines of its table.
type row struct {
	name     string
	manifest string // at its starting size; empty if the row has several
	measure  func(*lab) ([][]string, error)
}

func run(ctx context.Context, args []string, stdout, stderr io.Writer) error {
	flags := flag.NewFlagSet("bench", flag.ContinueOnError)
	flags.SetOutput(stderr)
	pattern := flags.String("rows", "", "measure only the rows whose names match this regular `expression`")
	list := flags.Bool("list", false, "print the names of the rows and measure nothing")
	seconds := flags.Float64("seconds", 2, "length of a measurement")
	kernelList := flags.String("kernels", strings.Join(engine.Kernels(), ","), "the kernels to compare; the scaling tables use the first")
	targets := flags.Bool("targets", false, "print beside each ratio the least that developers aim for")
	repeats := flags.Int("repeats", 2, "how often to make a measurement; the fastest counts")
	short := flags.Bool("short", false, "for a busy machine: processor time, targets, and by default the fastest kernel and 1 second")
	manifests := flags.Bool("manifest", false, "print the manifests of the rows and measure nothing")
	binary := flags.String("gklab", "", "measure this `program` instead of building one")
	if err := flags.Parse(args); err != nil {
		return err
	}
	if *short {
		*seconds, *kernelList, *targets = 1, engine.Kernels()[0], true
		if err := flags.Parse(args); err != nil { // again, so that what was given stands
			return err
		}
	}
	selected, err := regexp.Compile(*pattern)
	if err != nil {
		return fmt.Errorf("-rows: %w", err)
	}
	if !(*seconds > 0) || *repeats < 1 || flags.NArg() > 0 {
		return errors.New("give only flags, with positive -seconds and -repeats; see -help")
	}
	kernels := strings.Split(*kernelList, ",")
	for _, kernel := range kernels {
		if !slices.Contains(engine.Kernels(), kernel) {
			return fmt.Errorf("-kernels: this machine has no kernel %q; use %s", kernel, strings.Join(engine.Kernels(), ", "))
		}
	}
	sections := append(comparisons(kernels), scaling(kernels[0])...)
	for i := range sections {
		sections[i].rows = slices.DeleteFunc(sections[i].rows, func(r row) bool { return !selected.MatchString(r.name) })
	}
	if sections = slices.DeleteFunc(sections, func(s section) bool { return len(s.rows) == 0 }); len(sections) == 0 {
		return fmt.Errorf("no row matches %q; -list prints their names", *pattern)
	}
	if *list || *manifests {
		for _, s := range sections {
			for _, r := range s.rows {
				if *list {
					fmt.Fprintln(stdout, r.name)
				} else if r.manifest != "" {
					fmt.Fprintf(stdout, "--- # %s\n%s", r.name, r.manifest)
				}
			}
		}
		return nil
	}

	dir, err := os.MkdirTemp("", "gklab-bench-")
	if err != nil {
		return err
	}
	defer os.RemoveAll(dir)
	l := &lab{ctx: ctx, dir: dir, gklab: *binary, seconds: *seconds, repeats: *repeats, cpuTime: *short, targets: *targets, log: stderr, pin: pinning(), baselines: map[string]timing{}}
	if err := l.build(); err != nil {
		return err
	}
	for _, s := range sections {
		if err := s.print(l, stdout); err != nil {
			return err
		}
	}
	fmt.Fprintln(stdout, l.conditions())
	return nil
}

func (s section) print(l *lab, w io.Writer) error {
	lines := [][]string{s.header, append([]string{"---"}, slices.Repeat([]string{"---:"}, len(s.header)-1)...)}
	for _, r := range s.rows {
		fmt.Fprintln(l.log, r.name)
		measured, err := r.measure(l)
		if err != nil {
			return fmt.Errorf("%s: %w", r.name, err)
		}
		lines = append(lines, measured...)
	}
	fmt.Fprintf(w, "### %s\n\n", s.title)
	for _, cells := range lines {
		fmt.Fprintf(w, "| %s |\n", strings.Join(cells, " | "))
	}
	fmt.Fprintln(w)
	return nil
}
