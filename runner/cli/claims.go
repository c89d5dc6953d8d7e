package cli

import (
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"github.com/gklab/gklab/runner/internal/presenting/claim"
)

func newClaimsCommand() *cobra.Command {
	var edited string
	var markdown, strict bool
	cmd := &cobra.Command{
		Use:   "claims RESULT...",
		Short: "Check a manifest's claims against its results",
		Long: `Claims evaluates the claims in each result's manifest. Each comes out as
reproduced, differs, or too few samples, with the value measured and its
standard error. One that lacks a point, or rests on a value with a warning
that more samples would not end, gets no verdict.

A claim that differs is a finding, not a failure: the exit code is 0 unless
--strict is given.`,
		Example: `  gklab claims results/fig2-performance.quick
  gklab claims results --markdown`,
		ValidArgsFunction: completeFolders,
		Args:              cobra.MinimumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			results, err := openFinished(cmd, args, edited)
			if err != nil {
				return err
			}
			write := claim.WriteText
			if markdown {
				write = claim.WriteMarkdown
			}
			var all []claim.Finding
			for _, r := range results {
				findings, err := claim.Check(cmd.Context(), r)
				if err != nil {
					return fmt.Errorf("%s: %w", r.Dir, err)
				}
				if len(findings) > 0 {
					write(cmd.OutOrStdout(), r.Experiment.Folder(), findings)
				}
				for _, f := range findings {
					addRow(cmd, textField("result", r.Dir), textField("text", f.Text), textField("source", f.Source), textField("verdict", f.Verdict.String()),
						textField("claimed", f.Claimed), textField("detail", f.Detail), floatField("value", f.Value), floatField("value_se", f.SE))
				}
				all = append(all, findings...)
			}
			fmt.Fprintln(cmd.OutOrStdout(), claim.Count(all))
			for _, f := range all {
				if strict && f.Verdict != claim.Reproduced {
					return errors.New("not every claim is reproduced")
				}
			}
			return nil
		},
	}
	cmd.Flags().StringVar(&edited, "manifest", "", "take the fits and claims from this `MANIFEST`")
	cmd.Flags().BoolVar(&markdown, "markdown", false, "print Markdown tables")
	cmd.Flags().BoolVar(&strict, "strict", false, "exit with 1 unless every claim is reproduced")
	return cmd
}
