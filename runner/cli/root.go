// Package cli is the gklab command line. Each command has a file of its own
// that reads the flags, calls the packages under runner/internal and prints.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"github.com/gklab/gklab/runner/internal/storing/interrupt"
	"github.com/gklab/gklab/runner/internal/storing/origin"
	"github.com/gklab/gklab/schemas/manifest"
	"github.com/gklab/gklab/schemas/provenance"
)

// Exit codes.
const (
	exitFailure     = 1
	exitUsage       = 2
	exitTimeLimit   = 75 // EX_TEMPFAIL: the same command again carries on
	exitInterrupted = 130
)

// A usageError is a mistake in the command line.
type usageError struct{ err error }

func (e usageError) Error() string { return e.err.Error() }
func (e usageError) Unwrap() error { return e.err }

// Finding the version may run git, so it waits until --version asks.
func init() { cobra.AddTemplateFunc("programVersion", origin.Version) }

func newRootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:   "gklab",
		Short: "Reproducible Monte Carlo experiments on one-dimensional cellular automata",
		Long: `gklab turns YAML manifests into Monte Carlo experiments on one-dimensional
cellular automata, and writes tables, figures and their provenance.

A TARGET is a manifest, a folder of manifests, the name of an embedded experiment,
or - for standard input. A RESULT is a folder that "gklab run" wrote, or the
manifest of one in results/.`,
		Example: `  gklab init study.yaml
  gklab run study.yaml
  gklab show study.yaml
  gklab run paper --profile quick`,
		Version:       "see the template",
		SilenceErrors: true,
		SilenceUsage:  true,
	}
	root.SetVersionTemplate("gklab {{programVersion}}\n")
	root.SetFlagErrorFunc(explainFlag)
	addGroup(root, "Prepare a manifest:",
		newInitCommand(), withFormat(newListCommand()), newModelCommand(), withFormat(newPlanCommand()), newValidateCommand())
	addGroup(root, "Compute:",
		newMergeCommand(), newRunCommand(), withFormat(newStatusCommand()), newSubmitCommand())
	addGroup(root, "Read a result:",
		withFormat(newClaimsCommand()), newExportCommand(), newPlotCommand(), newReplayCommand(), withFormat(newShowCommand()))
	addGroup(root, "Share a result:",
		newPublishCommand(), newReportCommand(), withFormat(newVerifyCommand()))
	for _, cmd := range root.Commands() {
		if strings.Contains(cmd.Use, " RESULT") {
			acceptManifests(cmd)
		}
	}
	return root
}

// addGroup adds commands that the help lists together, under a heading.
func addGroup(root *cobra.Command, heading string, commands ...*cobra.Command) {
	root.AddGroup(&cobra.Group{ID: heading, Title: heading})
	for _, cmd := range commands {
		cmd.GroupID = heading
		root.AddCommand(cmd)
	}
}

// explainFlag replaces a parser's complaint about a value with what the flag takes.
func explainFlag(_ *cobra.Command, err error) error {
	var bad *pflag.InvalidValueError
	if !errors.As(err, &bad) {
		return err
	}
	examples := map[string]string{
		"float64": "a number, such as 0.05",
		"int":     "a whole number, in digits",
		"int64":   "a whole number, in digits",
		"uint64":  "a whole number from 0, in digits",
	}
	if want, ok := examples[bad.GetFlag().Value.Type()]; ok {
		return fmt.Errorf("--%s takes %s, not %q", bad.GetFlag().Name, want, bad.GetValue())
	}
	return err
}

// Main runs the command line args, which exclude the program's name, and
// returns the exit code: 0 on success, 1 on failure or mismatch, 2 on a bad
// manifest or bad usage, 75 when --time-limit stopped a run, and 130 when
// interrupted.
//
// If stderr is the process's own, Main expects the process to end with it:
// once stopped, it does not wait for work that has nothing to save.
func Main(args []string, stdout, stderr io.Writer) int {
	signals := []os.Signal{os.Interrupt, syscall.SIGTERM}
	if !signal.Ignored(syscall.SIGHUP) { // as it is under nohup
		signals = append(signals, syscall.SIGHUP)
	}
	signalled, stop := signal.NotifyContext(context.Background(), signals...)
	defer stop()
	// Unless SIGPIPE is caught, a write to a closed pipe kills the process on the spot.
	ctx, stopPipe := signal.NotifyContext(signalled, syscall.SIGPIPE)
	defer stopPipe()

	output := &checkedOutput{w: stdout}
	root := newRootCommand()
	root.SetArgs(append([]string{}, args...)) // cobra takes nil to mean os.Args
	root.SetOut(output)
	root.SetErr(stderr)
	// Whatever cobra refuses before a command starts is a mistake of usage.
	started := false
	for _, c := range root.Commands() {
		if run := c.RunE; run != nil {
			c.RunE = func(c *cobra.Command, args []string) error {
				started = true
				warned := warnOfFaultyKernels(stderr, 0)
				defer warnOfFaultyKernels(stderr, warned)
				return supervise(c, stderr == os.Stderr, func() error { return run(c, args) })
			}
		}
	}
	cmd, err := root.ExecuteContextC(context.WithValue(ctx, argsKey{}, args))

	unwritten := output.failure()
	switch {
	case errors.Is(err, context.Canceled) && signalled.Err() != nil:
		fmt.Fprintln(stderr, "gklab: interrupted")
		return exitInterrupted
	case errors.Is(err, context.Canceled), errors.Is(unwritten, syscall.EPIPE) && (err == nil || errors.Is(err, unwritten)):
		return exitFailure // a reader such as head has closed its pipe, which needs no message
	case unwritten != nil:
		fmt.Fprintln(stderr, "gklab:", unwritten)
		if err == nil || errors.Is(err, unwritten) {
			return exitFailure
		}
	}
	if err != nil && !started {
		fmt.Fprintf(stderr, "gklab: %v\nRun '%s --help' for usage.\n", err, cmd.CommandPath())
		return exitUsage
	}
	return conclude(stderr, err)
}

// supervise runs a command within its time limit. If the process may end under
// the command, it abandons one that is slow to stop.
func supervise(cmd *cobra.Command, mayAbandon bool, run func() error) error {
	ctx, cancel, err := withTimeLimit(cmd)
	if err != nil {
		return err
	}
	defer cancel()
	cmd.SetContext(ctx)
	if mayAbandon {
		err = interrupt.Run(ctx, run)
	} else {
		err = run()
	}
	if errors.Is(err, context.DeadlineExceeded) && ctx.Err() != nil {
		return errTimeLimit
	}
	return err
}

// conclude prints the error with which a command ended, and returns its exit code.
func conclude(stderr io.Writer, err error) int {
	switch {
	case err == nil:
		return 0
	case errors.As(err, new(manifest.Problems)):
		fmt.Fprintln(stderr, err)
		return exitUsage
	}
	fmt.Fprintln(stderr, "gklab:", err)
	switch {
	case errors.Is(err, errTimeLimit):
		return exitTimeLimit
	case errors.As(err, new(usageError)):
		return exitUsage
	}
	return exitFailure
}

type argsKey struct{}

// sourceOf returns a manifest's place in git, for the provenance.
func sourceOf(cmd *cobra.Command, t target) *provenance.Source {
	source, err := origin.Source(t.Path)
	if err != nil {
		fmt.Fprintf(cmd.ErrOrStderr(), "%s: warning: the provenance will lack its commit, because %v\n", t.File, err)
	}
	return source
}

// commandLine returns the command as it was typed, for the provenance.
func commandLine(cmd *cobra.Command) []string {
	args, _ := cmd.Context().Value(argsKey{}).([]string)
	return append([]string{"gklab"}, args...)
}
