package cli

import (
	"fmt"
	"io"

	"github.com/spf13/cobra"

	"github.com/gklab/gklab/runner/internal/presenting/report"
	"github.com/gklab/gklab/runner/internal/storing/atomicfile"
)

func newReportCommand() *cobra.Command {
	var output, title string
	cmd := &cobra.Command{
		Use:   "report RESULT...",
		Short: "Write one HTML page about some results",
		Long: `Report writes one HTML page to send to a collaborator. For each result it holds
the figure, the claims with their verdicts, the summary table, the manifest, the
provenance, and the commands that reproduce it. The page has no scripts and
loads nothing from the network.`,
		Example: `  gklab report results
  gklab report results/fig2-performance.quick --title "First look" -o first-look.html`,
		ValidArgsFunction: completeFolders,
		Args:              cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if err := checkOutput(output, "html"); err != nil {
				return err
			}
			results, err := openFinished(cmd, args, "")
			if err != nil {
				return err
			}
			for _, r := range results {
				if err := r.CheckLinks(args); err != nil {
					return err
				}
			}
			write := func(w io.Writer) error { return report.Write(cmd.Context(), w, cmd.ErrOrStderr(), title, results) }
			if output == "-" {
				return write(cmd.OutOrStdout())
			}
			if err := atomicfile.Write(output, write); err != nil {
				return err
			}
			fmt.Fprintln(cmd.ErrOrStderr(), "wrote", output)
			return nil
		},
	}
	cmd.Flags().StringVarP(&output, "output", "o", "report.html", "`FILE` to write, or - for standard output")
	cmd.Flags().StringVar(&title, "title", "gklab report", "the page's `TITLE`")
	return cmd
}
