package cli

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/spf13/cobra"

	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/runner/internal/storing/table"
	"github.com/gklab/gklab/runner/internal/storing/tally"
	"github.com/gklab/gklab/schemas/manifest"
)

func newShowCommand() *cobra.Command {
	var columns []string
	var all bool
	cmd := &cobra.Command{
		Use:   "show RESULT...",
		Short: "Print the summary as a table",
		Long: `Show prints the summary, one row a point, with each estimate rounded to its
standard error. A dash is a value that does not exist. Warnings follow the
table, and a mark such as [1] shows the rows that they concern. The manifest's
fits come last, unless --columns or --all is given. A table that is wider than
the terminal is split into parts.

For unfinished work it estimates from the samples so far and marks the table as
partial. Quick samples end first, so it counts only those that would have ended
however long they took. Flips under way count with the time they have lasted.`,
		Example: `  gklab show results/fig2-performance.quick
  gklab show results/my-study --columns L,alpha,tau,tau_low,tau_high`,
		Args:              cobra.MinimumNArgs(1),
		ValidArgsFunction: completeFolders,
		RunE: func(cmd *cobra.Command, args []string) error {
			gap := ""
			return eachResult(cmd, args, func(r *store.Result) error {
				summary, heading, err := summaryOf(cmd, r)
				if err != nil {
					return err
				}
				exact := all || len(columns) > 0 || cmd.Flag("format").Value.String() != "text"
				shown, err := shownColumns(summary, r, columns, exact)
				if err != nil {
					return err
				}
				noteVersion(cmd, r)
				addSummary(cmd, r, summary, shown)
				notes := footnotesOf(summary, shown, exact)
				if exact { // scripts read these, and expect nothing after the rows
					printFootnotes(cmd.ErrOrStderr(), notes)
					notes = nil
				}
				out := cmd.OutOrStdout()
				fmt.Fprintf(out, "%s# %s\n", gap, heading)
				gap = "\n"
				printSummary(out, summary, shown, len(r.Experiment.Columns), exact, notes)
				if exact {
					return nil
				}
				pointToRanking(out, r)
				return printFits(out, r)
			})
		},
	}
	cmd.Flags().StringSliceVar(&columns, "columns", nil, "print only these `NAMES`, separated by commas, unrounded")
	cmd.Flags().BoolVar(&all, "all", false, "print every column on its own, unrounded")
	cmd.MarkFlagsMutuallyExclusive("columns", "all")
	return cmd
}

// pointToRanking says where the other rules are, since the summary of a search has only the best.
func pointToRanking(out io.Writer, r *store.Result) {
	e := r.Experiment
	if e.Protocol.Name != "search" || !slices.ContainsFunc(e.Points, func(p manifest.Point) bool { return p.Samples > 1 }) {
		return
	}
	partial := ""
	if r.Provenance == nil {
		partial = " --partial"
	}
	fmt.Fprintln(out, "# search is the sample that found the best rule. For the rules of all, by rank:")
	fmt.Fprintf(out, "#     gklab export %s --table rules%s\n", printable(r.Dir), partial)
}

// noteVersion says so if the result's estimates are not this program's.
func noteVersion(cmd *cobra.Command, r *store.Result) {
	if note := r.VersionNote(); note != "" {
		fmt.Fprintln(cmd.ErrOrStderr(), "note:", note)
	}
}

// summaryOf returns a result's summary, as far as it goes, and a line about it.
func summaryOf(cmd *cobra.Command, r *store.Result) (*table.Table, string, error) {
	e := r.Experiment
	heading := e.Folder()
	if e.Title != "" {
		heading += ": " + printable(e.Title)
	}
	if r.Provenance != nil {
		summary, err := r.Table("summary")
		return summary, heading, err
	}
	j, err := unfinishedJournal(cmd, r)
	if err != nil {
		return nil, "", err
	}
	defer j.Close()
	summary, extent, err := tally.Summary(cmd.Context(), e, j)
	if err == nil && extent.Done < extent.Wanted {
		heading += "\n# partial: " + describeExtent(extent)
	} else if err == nil {
		heading += "\n# unfinished: these points have all their samples, but no tables until gklab merge or run writes them"
	}
	if r.Earlier() != nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: %s still has the tables from before this run; gklab export prints them\n", r.Dir)
	}
	return summary, heading, err
}

// shownColumns returns the indices of the summary's columns to print. Unless they are named
// or all are wanted, errors and intervals go with their estimates, and warnings below.
func shownColumns(summary *table.Table, r *store.Result, names []string, all bool) ([]int, error) {
	var shown []int
	for _, name := range names {
		i := summary.Index(strings.TrimSpace(name))
		if i < 0 {
			var known []string
			for _, c := range summary.Columns {
				known = append(known, c.Name)
			}
			return nil, usageError{fmt.Errorf("--columns: %s has no column %q; it has %s", r.Dir, name, strings.Join(known, ", "))}
		}
		shown = append(shown, i)
	}
	if len(names) > 0 {
		return shown, nil
	}
	for i, c := range summary.Columns {
		cut := strings.LastIndex(c.Name, "_")
		isError := cut > 0 && slices.Contains([]string{"_se", "_low", "_high"}, c.Name[cut:]) && summary.Index(c.Name[:cut]) >= 0
		if all || i <= len(r.Experiment.Columns) || !isError && c.Name != "warning" {
			shown = append(shown, i)
		}
	}
	return shown, nil
}

// printSummary prints a summary whose first columns, up to and including keys, name the points.
func printSummary(out io.Writer, summary *table.Table, shown []int, keys int, exact bool, notes []footnote) {
	var columns []textColumn
	for _, i := range shown {
		columns = append(columns, textColumn{summary.Columns[i].Name, cellsOf(summary, i, exact), i <= keys})
	}
	if len(notes) > 0 {
		column, marks := textColumn{name: "warning"}, marks(notes)
		for point := range summary.Rows {
			column.cells = append(column.cells, cmp.Or(marks[point], "-"))
		}
		columns = append(columns, column)
	}
	printTable(out, columns)
	printFootnotes(out, notes)
}

// addSummary adds the summary to the output for programs.
func addSummary(cmd *cobra.Command, r *store.Result, summary *table.Table, shown []int) {
	for _, row := range summary.Rows {
		fields := []field{textField("result", r.Dir)}
		for _, i := range shown {
			fields = append(fields, field{summary.Columns[i].Name, row[i]})
		}
		addRow(cmd, fields...)
	}
}

// printable keeps a manifest's text from steering the terminal or breaking a row.
func printable(text string) string {
	if strings.ContainsFunc(text, unicode.IsControl) {
		return strconv.Quote(text)
	}
	return text
}
