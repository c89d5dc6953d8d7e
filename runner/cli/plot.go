package cli

import (
	"errors"
	"fmt"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"github.com/gklab/gklab/runner/internal/presenting/figure"
	"github.com/gklab/gklab/runner/internal/presenting/outside"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/schemas/manifest"
)

func newPlotCommand() *cobra.Command {
	var edited, output string
	var partial bool
	var with withOptions
	cmd := &cobra.Command{
		Use:   "plot RESULT...",
		Short: "Redraw a figure from the stored tables",
		Long: `Plot redraws figure.png, figure.svg and figure.pdf in each result from its
tables, and computes nothing.

With --manifest, the title and the plot block come from that manifest. The
result's own manifest.yaml stays as it is; "gklab run" makes the change lasting.

With --with, the figure also shows the numbers of a CSV file or of another result.
A file's columns are found by their names, which should be those of the figure.
--yaml prints those numbers as layers, to keep in the manifest.`,
		Example: `  gklab plot results/fig2-performance.quick
  gklab plot results/fig2-performance.quick --manifest fig2-performance.yaml -o talk.pdf
  gklab plot results/rare-check --with results/rare-direct -o both.pdf
  gklab plot results/flips --with theirs.csv --columns alpha,tau,tau_se --yaml`,
		ValidArgsFunction: completeFolders,
		Args:              cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			results, err := openResults(cmd, args, edited, partial)
			if err != nil {
				return err
			}
			if output != "" {
				if len(results) > 1 {
					return usageError{fmt.Errorf("--output takes one result, not %d", len(results))}
				}
				if err := figure.CheckName(output); err != nil {
					return usageError{err}
				}
				// Redrawing a result's own figure is what plot is for.
				if err := checkOutput(output, ""); err != nil && !store.Same(filepath.Dir(output), results[0].Dir) {
					return err
				}
			}
			if err := with.check(len(results), output); err != nil {
				return usageError{err}
			}
			additions, err := with.read(cmd, results[0].Experiment)
			if err != nil {
				return err
			}
			if with.yaml {
				return outside.WriteLayers(cmd.OutOrStdout(), results[0].Experiment.Name, additions)
			}
			var errs []error
			for _, r := range results {
				errs = append(errs, redraw(cmd, r, output, additions))
			}
			return errors.Join(errs...)
		},
	}
	cmd.Flags().StringVar(&edited, "manifest", "", "take the title and plot block from this `MANIFEST`")
	cmd.Flags().StringVarP(&output, "output", "o", "", "write one `FILE` instead: .png, .svg or .pdf")
	cmd.Flags().BoolVar(&partial, "partial", false, "draw unfinished results too, from their samples so far")
	with.addFlags(cmd)
	return cmd
}

func redraw(cmd *cobra.Command, r *store.Result, output string, additions []figure.Addition) error {
	if err := cmd.Context().Err(); err != nil {
		return err
	}
	r, discard, err := soFar(cmd, r)
	if err != nil {
		return err
	}
	defer discard()
	f, err := figure.Draw(cmd.Context(), r, additions...)
	if err != nil {
		return fmt.Errorf("%s: %w", r.Dir, err)
	}
	f.PrintMessages(cmd.ErrOrStderr())
	switch name := filepath.Base(output); {
	case output == "":
		stem := filepath.Join(r.Dir, "figure")
		output = stem + ".png, .svg and .pdf"
		err = store.ReplaceFigures(r.Dir, store.FigureFiles(), cmd.ErrOrStderr(), func() error { return f.SaveAll(stem) })
	case slices.Contains(store.FigureFiles(), name) && store.Same(filepath.Dir(output), r.Dir):
		err = store.ReplaceFigures(r.Dir, []string{name}, cmd.ErrOrStderr(), func() error { return f.Save(output) })
	default:
		err = f.Save(output)
	}
	if err == nil {
		fmt.Fprintln(cmd.OutOrStdout(), "drew", output)
	}
	return err
}

// openFinished opens the finished results that args name, and mentions those
// that it skips. Unless edited is empty, there must be one result, which takes
// its title, fits, plot and claims from that manifest.
func openFinished(cmd *cobra.Command, args []string, edited string) ([]*store.Result, error) {
	return openResults(cmd, args, edited, false)
}

// openResults is openFinished, but may take unfinished results too.
func openResults(cmd *cobra.Command, args []string, edited string, unfinished bool) ([]*store.Result, error) {
	dirs, err := store.Find(args)
	if err != nil {
		return nil, err
	}
	var results []*store.Result
	for _, dir := range dirs {
		r, err := store.Open(dir)
		if err == nil && !unfinished {
			r = withEarlierTables(cmd, r)
		}
		switch {
		case err != nil:
			return nil, err
		case r.Provenance != nil || unfinished:
			printWarnings(cmd, r.Experiment.Warnings)
			noteVersion(cmd, r)
			results = append(results, r)
		case len(dirs) == 1:
			return nil, fmt.Errorf("%s is unfinished and has no tables; \"gklab run\" completes it, and \"gklab show\" and \"gklab plot --partial\" give partial estimates", dir)
		default:
			fmt.Fprintf(cmd.ErrOrStderr(), "skipping %s, which is unfinished\n", dir)
		}
	}
	if len(results) == 0 {
		return nil, errors.New("none of the results is finished")
	}
	if edited == "" {
		return results, nil
	}
	e := results[0].Experiment
	// The result's profile may have a plot or claims of its own, or be gone.
	targets, err := loadTargets(cmd, []string{edited}, manifest.Options{Profile: e.Profile})
	if err != nil && e.Profile != "" {
		targets, err = loadTargets(cmd, []string{edited}, manifest.Options{})
	}
	if err != nil {
		return nil, err
	}
	if len(results) > 1 || len(targets) != 1 {
		return nil, usageError{errors.New("--manifest takes one manifest and one result")}
	}
	other := targets[0].Experiment
	if other.Protocol != e.Protocol {
		return nil, usageError{fmt.Errorf("%s and %s have different protocols, and so different tables", edited, results[0].Dir)}
	}
	e.Title, e.Plot, e.Claims = other.Title, other.Plot, other.Claims
	e.Fits, results[0].Edited = other.Fits, true
	return results, nil
}
