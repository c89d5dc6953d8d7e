package cli

import (
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/computing/replay"
	"github.com/gklab/gklab/runner/internal/presenting/figure"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/schemas/manifest"
)

type replayOptions struct {
	point       int
	sample      int64
	from, steps *int64 // nil unless given
	cells       []int
	times       []int64
	width       *int // nil unless given
	output      string
}

func newReplayCommand() *cobra.Command {
	var opt replayOptions
	var from, steps int64
	var width int
	cmd := &cobra.Command{
		Use:   "replay RESULT --point P --sample S",
		Short: "Recompute one sample and draw its space-time diagram",
		Long: `Replay recomputes one sample, prints what it observed, and draws its history.
If the result holds that sample, the two are compared; a difference exits with 1.

A short history is drawn whole. Of a long one, the diagram shows the steps around
its end, such as the flip. Points and samples count from 0, as in the tables.

A sheet, such as that of toom, is drawn as five snapshots over those steps, or at
--times. Any other ring is drawn so if you give it a --width.

With -o FILE.npy the diagram is a NumPy array, with a row for each step. States
are numbered from 0 as "gklab model" lists them, but a binary model has 1 for
right and 0 for left.`,
		Example: `  gklab replay results/fig2-performance.quick --point 1 --sample 7
  gklab replay results/fig8-flip-noise.quick --point 3 --from -300 --steps 500 -o flip.pdf
  gklab replay results/sheet --times 0,10,100,1000`,
		ValidArgsFunction: completeFolders,
		Args:              cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("from") {
				opt.from = &from
			}
			if cmd.Flags().Changed("steps") {
				opt.steps = &steps
			}
			if cmd.Flags().Changed("width") {
				opt.width = &width
			}
			result, err := store.Open(args[0])
			if err != nil {
				return err
			}
			printWarnings(cmd, result.Experiment.Warnings)
			if err := result.CheckRecomputable(); err != nil {
				return fmt.Errorf("%s: %w", args[0], err)
			}
			if n := len(result.Experiment.Points); n > 1 && !cmd.Flags().Changed("point") {
				return usageError{fmt.Errorf("choose one of the %d points with --point; \"gklab show %s\" lists them", n, args[0])}
			}
			if err := opt.check(result); err != nil {
				return usageError{err}
			}
			return replaySample(cmd, result, opt)
		},
	}
	flags := cmd.Flags()
	flags.IntVar(&opt.point, "point", 0, "the point `P`, as in the column point")
	flags.Int64Var(&opt.sample, "sample", 0, "the sample `S`, as in the column sample")
	flags.Int64Var(&from, "from", 0, "first `STEP` to draw; a negative one counts back from the end")
	flags.Int64Var(&steps, "steps", 0, "draw `N` steps")
	flags.IntSliceVar(&opt.cells, "cells", nil, "draw only the cells `FIRST,LAST`")
	flags.Int64SliceVar(&opt.times, "times", nil, "draw snapshots of a sheet at the steps `T1,T2,...`; negative ones count back from the end")
	flags.IntVar(&width, "width", 0, "draw the ring as a sheet with rows of `W` cells; 0 draws a sheet's space-time diagram")
	flags.StringVarP(&opt.output, "output", "o", "", "`FILE` to write: .png, .svg, .pdf or .npy (default NAME-pointP-sampleS.png)")
	return cmd
}

func (opt replayOptions) wantsArray() bool {
	return strings.EqualFold(filepath.Ext(opt.output), ".npy")
}

// maxSnapshots is the most steps that --times takes.
const maxSnapshots = 24

// sheetWidth returns the length of the rows in which to draw the ring, or 0 for a
// space-time diagram.
func (opt replayOptions) sheetWidth(e *manifest.Experiment) int {
	switch {
	case opt.width != nil:
		return *opt.width
	case opt.cells != nil:
		return 0
	}
	return figure.SheetWidth(e, opt.point)
}

func (opt replayOptions) check(result *store.Result) error {
	points := result.Experiment.Points
	if opt.point < 0 || opt.point >= len(points) {
		return fmt.Errorf("--point %d: the points are 0 to %d", opt.point, len(points)-1)
	}
	p := points[opt.point]
	size := p.Sim.Spec().L
	switch {
	case opt.sample < 0 || opt.sample >= p.Samples:
		return fmt.Errorf("--sample %d: the samples of point %d are 0 to %d", opt.sample, opt.point, p.Samples-1)
	case opt.steps != nil && (*opt.steps < 1 || *opt.steps > replay.MaxSteps(size)):
		return fmt.Errorf("--steps must be from 1 to %d on a ring of %d cells", replay.MaxSteps(size), size)
	case opt.cells != nil && (len(opt.cells) != 2 || opt.cells[0] < 0 || opt.cells[0] > opt.cells[1] || opt.cells[1] >= size):
		return fmt.Errorf("--cells takes FIRST,LAST, in that order and from 0 to %d", size-1)
	case opt.width != nil && (*opt.width < 0 || *opt.width > size):
		return fmt.Errorf("--width is the number of cells in a row, at most L = %d", size)
	case opt.times != nil && (opt.from != nil || opt.steps != nil || opt.cells != nil):
		return errors.New("--times chooses the steps by itself and shows whole sheets; remove --from, --steps and --cells")
	case len(opt.times) > maxSnapshots:
		return fmt.Errorf("--times takes at most %d steps", maxSnapshots)
	case opt.times != nil && !opt.wantsArray() && opt.sheetWidth(result.Experiment) == 0:
		return errors.New("--times draws snapshots of a sheet; give the number of cells in a row with --width")
	case opt.cells != nil && opt.width != nil && *opt.width > 0:
		return errors.New("--cells draws a part of the space-time diagram, and --width whole sheets; remove one")
	case opt.wantsArray():
		return checkOutput(opt.output, "")
	case opt.output != "":
		return cmp.Or(figure.CheckName(opt.output), checkOutput(opt.output, ""))
	}
	return nil
}

func replaySample(cmd *cobra.Command, result *store.Result, opt replayOptions) error {
	ctx, out, e := cmd.Context(), cmd.OutOrStdout(), result.Experiment
	_, kernel, err := machines(1)
	if err != nil {
		return err
	}
	point := &e.Points[opt.point]
	name := fmt.Sprintf("%s, sample %d", e.Describe(opt.point), opt.sample)
	fmt.Fprintf(cmd.ErrOrStderr(), "recomputing %s\n", name)
	sample, err := replay.Compute(ctx, kernel, point, opt.sample)
	if err != nil {
		return err
	}
	stored, err := sample.Stored(ctx, result)
	if err != nil {
		return err
	}
	describe := func(row []engine.Value) string {
		var parts []string
		for i, c := range sample.Columns {
			if c.Name != "sample" && row[i].Kind != engine.Null {
				parts = append(parts, c.Name+"="+row[i].String())
			}
		}
		return strings.Join(parts, ", ")
	}
	fmt.Fprintf(out, "%s: %s\n", name, describe(sample.Row))
	var mismatch error
	switch {
	case stored == nil:
		fmt.Fprintln(out, "the result does not hold this sample, so there is nothing to compare it with")
	case slices.Equal(stored, sample.Row):
		fmt.Fprintln(out, "matches the stored sample")
	default:
		mismatch = fmt.Errorf("%s differs from the stored sample, which has %s", name, describe(stored))
	}

	if point.Sim.Spec().Model.IsSpace() {
		fmt.Fprintln(out, "a search has no one history to draw; use its definition as the model of a spacetime manifest")
		return mismatch
	}
	if method := e.Protocol.Method; method != "direct" {
		return errors.Join(mismatch, fmt.Errorf("nothing to draw: with method %s a sample is many branching histories, not one; replay a direct run instead", method))
	}
	path := cmp.Or(opt.output, fmt.Sprintf("%s-point%d-sample%d.png", e.Folder(), opt.point, opt.sample))
	draw := opt.drawDiagram
	if opt.times != nil || opt.sheetWidth(e) > 0 && !opt.wantsArray() {
		draw = opt.drawSnapshots
	}
	steps, err := draw(ctx, drawing{e, sample, name, describe(sample.Row), path})
	if err != nil {
		return errors.Join(mismatch, err)
	}
	fmt.Fprintf(out, "drew steps %s in %s\n", steps, path)
	return mismatch
}
