package manifest

import (
	"image/color"
	"maps"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/presentation"
)

// The parts of a manifest's plot and claims. They have a field for each key that
// docs/figures.md and docs/claims.md describe.
type (
	// A Plot says how to draw an experiment.
	Plot = presentation.Plot
	// A Panel is one pair of axes.
	Panel = presentation.Panel
	// A Layer is a set of curves from one table.
	Layer = presentation.Layer
	// Data is a small table that a layer draws in place of one of the result's.
	Data = presentation.Data
	// A Style says how a curve looks.
	Style = presentation.Style
	// A StyleRule gives a Style to some of a layer's curves.
	StyleRule = presentation.StyleRule
	// A Guide is a reference line or curve.
	Guide = presentation.Guide
	// A Mark is a labelled point.
	Mark = presentation.Mark
	// A Filter selects rows of a table.
	Filter = presentation.Filter

	// A Fit asks for the parameters with which a law best describes some rows.
	Fit = presentation.Fit

	// A Claim is a statement that the results can bear out or contradict.
	Claim = presentation.Claim
	// A Measure is a number, or one for each row, taken from a table.
	Measure = presentation.Measure
	// A Threshold makes a claim one about where a measure passes a level.
	Threshold = presentation.Threshold
)

// Panels returns the panels of the experiment's figure, with inherited keys and
// the protocol's defaults filled in. Each has at least one layer. A layer's X
// stays empty when it is to be the parameter that the experiment sweeps.
func (e *Experiment) Panels() []Panel { return e.results().Panels(e.Plot) }

// FitsTable is the name of the table that holds the outcome of an experiment's fits.
const FitsTable = presentation.FitsTable

// FitColumns returns the columns of the table of fits.
func (e *Experiment) FitColumns() []engine.Column { return e.results().FitColumns() }

// FitParameters returns the names in a fit's law that are no column of its table.
func (e *Experiment) FitParameters(f Fit) []string { return e.results().FitParameters(f) }

// FitMeasured returns the one measured column in a fit's y, or "" if there are several.
func (e *Experiment) FitMeasured(f Fit) string { return e.results().FitMeasured(f) }

func (e *Experiment) results() presentation.Results {
	results := presentation.Results{Protocol: e.Protocol, Columns: e.Columns, Fits: e.Fits, Swept: len(e.Points) > 1}
	results.Sheets = len(e.Points) > 0 && !slices.ContainsFunc(e.Points, func(p Point) bool { return p.Width == 0 })
	for i, c := range e.Columns {
		if slices.Contains(e.RuleNumbers, c.Name) {
			numbers := map[engine.Value]bool{}
			for _, p := range e.Points {
				numbers[p.Values[i]] = true
			}
			results.Rules = max(results.Rules, len(numbers))
		}
	}
	for _, p := range e.Points {
		if first := engine.StringValue(p.Sim.Spec().Model.States()[0]); !slices.Contains(results.FirstStates, first) {
			results.FirstStates = append(results.FirstStates, first)
		}
	}
	return results
}

// checkPresentation checks the plot and the claims, unless a problem inside
// them or among the params has left them incomplete.
func (r *reader) checkPresentation(e *Experiment, tree *document.Node) {
	if r.Damaged["params"] {
		return
	}
	results := e.results()
	if r.OK() && e.Profile == "" && len(r.opt.Set) == 0 {
		states := map[string]bool{}
		for _, p := range e.Points {
			results.Points = append(results.Points, p.Values)
			for _, state := range p.Sim.Spec().Model.States() {
				states[state] = true
			}
		}
		results.States = slices.Sorted(maps.Keys(states))
	}
	if r.Damaged["fits"] || !presentation.CheckFits(r.Log, results, tree.Get("fits")) {
		return // the plot and the claims may refer to them
	}
	if r.Damaged["plot"] {
		presentation.ExplainWidth(r.Log, tree.Get("plot"))
	} else {
		presentation.CheckPlot(r.Log, results, e.Plot, tree.Get("plot"))
		presentation.CheckLabels(r.Log, tree)
	}
	if !r.Damaged["claims"] {
		presentation.CheckClaims(r.Log, results, e.Claims, tree.Get("claims"))
	}
}

// ParseColor reads a colour as a plot block writes it: a name, or #rrggbb.
//
// Deprecated: it serves gklab's own figures, and the colours behind the names
// may change.
func ParseColor(text string) (color.RGBA, bool) { return presentation.ParseColor(text) }
