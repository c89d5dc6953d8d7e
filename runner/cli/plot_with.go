package cli

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"github.com/spf13/cobra"

	"github.com/gklab/gklab/runner/internal/presenting/figure"
	"github.com/gklab/gklab/runner/internal/presenting/outside"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/schemas/manifest"
)

// withOptions are the flags by which plot adds outside numbers to a figure.
type withOptions struct {
	sources, labels, columns []string
	decimal                  string
	yaml                     bool
}

var decimalMarks = map[string]string{"": "", "point": ".", ".": ".", "comma": ",", ",": ","}

func (o *withOptions) addFlags(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringArrayVar(&o.sources, "with", nil, "also draw the numbers of this CSV `FILE` or other result; may be repeated")
	flags.StringArrayVar(&o.labels, "label", nil, "the `NAME` in the legend of each --with, in order")
	flags.StringSliceVar(&o.columns, "columns", nil, "the `NAMES` of a CSV file's columns in order, with - for one to pass over")
	flags.StringVar(&o.decimal, "decimal", "", "a CSV file's decimal `MARK`, point or comma, if its numbers do not show it")
	flags.BoolVar(&o.yaml, "yaml", false, "print the numbers of --with as layers for a plot block, and draw nothing")
}

func (o *withOptions) check(results int, output string) error {
	_, knownMark := decimalMarks[o.decimal]
	switch {
	case o.sources == nil && (o.labels != nil || o.columns != nil || o.decimal != "" || o.yaml):
		return errors.New("--label, --columns, --decimal and --yaml need --with")
	case o.sources != nil && results > 1:
		return fmt.Errorf("--with takes one result to draw on, not %d", results)
	case len(o.labels) > len(o.sources):
		return errors.New("there is more than one --label for each --with")
	case !knownMark:
		return fmt.Errorf("--decimal is point or comma, not %q", o.decimal)
	case o.yaml && output != "":
		return errors.New("--yaml draws nothing, so it takes no --output")
	}
	return nil
}

// read returns what each --with adds to an experiment's figure.
func (o *withOptions) read(cmd *cobra.Command, e *manifest.Experiment) ([]figure.Addition, error) {
	var additions []figure.Addition
	for i, source := range o.sources {
		read := o.readFile
		if info, err := os.Stat(source); err == nil && info.IsDir() {
			read = readOtherResult
		}
		added, err := read(cmd, source, e)
		if err != nil {
			return nil, fmt.Errorf("--with %s: %w", source, err)
		}
		if i < len(o.labels) {
			added.Label = o.labels[i]
		}
		additions = append(additions, added)
	}
	return additions, nil
}

func (o *withOptions) readFile(cmd *cobra.Command, path string, e *manifest.Experiment) (figure.Addition, error) {
	file, err := os.Open(path)
	if err != nil {
		return figure.Addition{}, errors.Unwrap(err) // the caller names the path
	}
	defer file.Close()
	data, notes, err := outside.ReadCSV(file, outside.WantedBy(e), outside.Options{Columns: o.columns, Decimal: decimalMarks[o.decimal]})
	for _, note := range notes {
		fmt.Fprintf(cmd.ErrOrStderr(), "note: %s: %s\n", path, note)
	}
	return figure.Addition{Label: strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)), Data: data}, err
}

func readOtherResult(cmd *cobra.Command, dir string, e *manifest.Experiment) (figure.Addition, error) {
	if !store.IsResult(dir) {
		return figure.Addition{}, errors.New("this folder is no result; name a result or a CSV file")
	}
	results, err := openFinished(cmd, []string{dir}, "")
	if err != nil {
		return figure.Addition{}, err
	}
	data, err := outside.ReadResult(cmd.Context(), results[0], e.Panels()[0].Layers[0].Table, outside.WantedBy(e))
	return figure.Addition{Label: results[0].Experiment.Folder(), Data: data}, err
}
