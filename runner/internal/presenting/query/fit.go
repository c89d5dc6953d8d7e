package query

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/schemas/formula"
	"github.com/gklab/gklab/schemas/manifest"
)

// maxFitRows is the most rows that one entry of fits may select, outside the summary.
const maxFitRows = 20_000

var errTooManyRows = errors.New("too many rows")

// A fitting is one entry of a manifest's fits, carried out.
type fitting struct {
	manifest.Fit
	law        *formula.Formula
	parameters []string
	columns    []string // the other names in the law
	places     []int    // of each of the law's names, among parameters and then columns
	groups     []*fitted
}

// A fitted is the fit to the rows that have one combination of the values of by.
type fitted struct {
	stats.Fit
	of       *fitting
	by       map[string]engine.Value
	rows     Rows // those that took part
	warnings []engine.Warning
	// roughWeights reports that the rows' own errors are upper bounds.
	roughWeights bool
}

// fitting carries out the named fit, once. Whatever is wrong with the data becomes a
// warning, so that a fit never keeps a run from finishing.
func (s *Source) fitting(name string) (*fitting, error) {
	if f := s.fits[name]; f != nil {
		return f, nil
	}
	e := s.result.Experiment
	index := slices.IndexFunc(e.Fits, func(f manifest.Fit) bool { return f.Name == name })
	if index < 0 {
		return nil, fmt.Errorf("there is no fit %q", name)
	}
	f, err := newFitting(e, e.Fits[index])
	if err != nil {
		return nil, err
	}
	refuse := func(Rows) ([]Rows, error) { return nil, errTooManyRows }
	rows, err := s.Select(f.Source(), f.Where, &Limit{Rows: maxFitRows + 1, Thin: refuse})
	switch {
	case errors.Is(err, errTooManyRows):
		f.fail(fmt.Sprintf("the fit selects more than %d rows (narrow where)", maxFitRows))
	case err != nil:
		return nil, err
	case rows.Len() == 0:
		f.fail("the fit selects no row (widen where)")
	default:
		for _, group := range rows.Group(f.By...) {
			g, err := f.fit(group)
			if err != nil {
				return nil, fmt.Errorf("fit %s: %w", name, err)
			}
			f.groups = append(f.groups, g)
		}
	}
	s.fits[name] = f
	return f, nil
}

func newFitting(e *manifest.Experiment, spec manifest.Fit) (*fitting, error) {
	law, err := formula.Parse(spec.Law)
	if err != nil {
		return nil, err
	}
	f := &fitting{Fit: spec, law: law, parameters: e.FitParameters(spec)}
	for _, name := range law.Names() {
		place := slices.Index(f.parameters, name)
		if place < 0 {
			place = len(f.parameters) + len(f.columns)
			f.columns = append(f.columns, name)
		}
		f.places = append(f.places, place)
	}
	return f, nil
}

func (f *fitting) fail(reason string) {
	nothing := stats.Fit{ChiSquared: math.NaN(), Freedom: -1}
	f.groups = []*fitted{{Fit: nothing, of: f, warnings: []engine.Warning{{Reason: reason}}}}
}

// evaluator returns the law as a function of its parameters and its columns.
func (f *fitting) evaluator() func(parameters, columns []float64) float64 {
	args := make([]float64, len(f.places))
	return func(parameters, columns []float64) float64 {
		for i, place := range f.places {
			if place < len(parameters) {
				args[i] = parameters[place]
			} else {
				args[i] = columns[place-len(parameters)]
			}
		}
		return f.law.Eval(args)
	}
}

// numbers returns the given columns, row by row.
func (r Rows) numbers(columns []string) ([][]float64, error) {
	byRow := make([][]float64, r.Len())
	for _, name := range columns {
		values, err := r.Values(name)
		if err != nil {
			return nil, err
		}
		for row, x := range values {
			byRow[row] = append(byRow[row], x)
		}
	}
	return byRow, nil
}

// lawOver returns the law for rows in which its columns have the values xs.
func (f *fitting) lawOver(xs [][]float64) stats.Law {
	at := f.evaluator()
	law := stats.Law{At: func(parameters []float64, row int) float64 { return at(parameters, xs[row]) }}
	var linear []string
	for _, name := range f.parameters {
		isLinear := f.law.IsLinear(append(linear, name)...)
		if isLinear {
			linear = append(linear, name)
		}
		start, given := f.Start[name]
		if !given {
			start = math.NaN()
		}
		law.Linear, law.Start = append(law.Linear, isLinear), append(law.Start, start)
	}
	for c := 0; c < len(f.columns) && len(xs) > 0; c++ {
		low, high := xs[0][c], xs[0][c]
		for _, x := range xs {
			low, high = min(low, x[c]), max(high, x[c])
		}
		law.Scales = append(law.Scales, low, high)
	}
	return law
}

func pick[T any](all []T, positions []int) []T {
	picked := make([]T, len(positions))
	for i, at := range positions {
		picked[i] = all[at]
	}
	return picked
}

// fit fits the law to one group of rows.
func (f *fitting) fit(rows Rows) (*fitted, error) {
	s := rows.data.source
	g := &fitted{of: f, by: map[string]engine.Value{}}
	for _, name := range f.By {
		g.by[name] = rows.Value(0, name)
	}
	xs, err := rows.numbers(f.columns)
	if err != nil {
		return nil, err
	}
	ys, err := rows.Derive(f.Y)
	if err != nil {
		return nil, err
	}
	combined, err := s.Combine(ys)
	if err != nil {
		return nil, err
	}
	var valued, weighted []int
	for i, y := range combined {
		if math.IsNaN(y.Value) || slices.ContainsFunc(xs[i], math.IsNaN) {
			continue
		}
		valued = append(valued, i)
		if y.SE > 0 && y.SE < math.Inf(1) {
			weighted = append(weighted, i)
			g.roughWeights = g.roughWeights || y.Bound
		}
	}
	used := weighted
	if len(weighted) > 0 || len(valued) == 0 {
		g.Fit = f.lawOver(pick(xs, used)).Fit(pick(ys, used), pick(combined, used))
	} else {
		used = valued
		g.Fit = s.fitUnweighted(f.lawOver(pick(xs, used)), pick(ys, used))
		g.warn("the rows have no errors, so they have equal weights, and the errors come from their scatter (fit an estimate of several samples)")
	}
	g.rows = rows.Pick(used)
	if lost := rows.Len() - len(used); lost > 0 {
		g.warn(fmt.Sprintf("%d of %d rows lack a value or an error, and are left out (exclude them with where)", lost, rows.Len()))
	}
	if err := g.passOnWarnings(rows); err != nil {
		return nil, err
	}
	return g, s.ctx.Err()
}

func (g *fitted) warn(reason string, columns ...string) {
	g.warnings = append(g.warnings, engine.Warning{Columns: columns, Reason: reason})
}

// curable reports whether more samples would end a warning.
func curable(reason string) bool { return strings.HasSuffix(reason, "(raise samples)") }

// passOnWarnings adds the warnings of the fit itself, and one of those of the rows.
func (g *fitted) passOnWarnings(rows Rows) error {
	f := g.of
	for _, name := range f.columns {
		if rows.find(name+"_se") >= 0 || rows.isCount(name) {
			g.warn("the law reads the estimate " + name + " as if it were exact (move it into y, or rename it if a parameter is meant)")
		}
	}
	if count := rows.Reads(f.Y).Count; count != "" && !math.IsNaN(g.ChiSquared) {
		g.warn("the weights leave out the error of " + count + ", which is not known (fit an estimate that has one)")
	}
	if near := rows.NearSteps(f.Y); near > 0 {
		g.warn(fmt.Sprintf("%d of %d rows lie near a step of y, so their errors are rough (fit a formula without steps)", near, rows.Len()))
		g.Warnings = slices.DeleteFunc(g.Warnings, curable) // they take rough errors for a lack of samples
	}
	for _, reason := range g.Warnings {
		if g.Parameters == nil {
			g.warn(reason)
		} else {
			g.warn(reason, "value") // chi2 stands, and a claim may be that it is large
		}
	}
	warnings, err := rows.Warnings(append([]string{f.Y}, f.columns...)...)
	if err != nil {
		return err
	}
	warnings = slices.DeleteFunc(warnings, func(w Warning) bool { return w.Reason == "" })
	if len(warnings) > 0 {
		gravest := warnings[max(0, slices.IndexFunc(warnings, func(w Warning) bool { return !curable(w.Reason) }))]
		g.warn(fmt.Sprintf("%d of %d rows have a warning, as at %s: %s",
			len(warnings), rows.Len(), rows.data.source.result.Experiment.Describe(gravest.Point), gravest.Reason))
	}
	return nil
}

// fitUnweighted fits values that have no errors. It gives them all the one error that
// makes χ² equal to its degrees of freedom, so χ² itself says nothing.
func (s *Source) fitUnweighted(law stats.Law, values []stats.Derived) stats.Fit {
	size := 0.0
	for _, y := range values {
		size = max(size, math.Abs(y.Value))
	}
	if size == 0 {
		size = 1
	}
	with := func(se float64) stats.Fit {
		ys, combined := make([]stats.Derived, len(values)), make([]stats.Combined, len(values))
		for i, y := range values {
			in := s.looseInput(stats.Estimate{Value: y.Value, SE: se, Low: math.NaN(), High: math.NaN()})
			in.Family, in.Samples = -2-in.ID, int64(len(values)-len(law.Linear)+1) // each is its own family
			ys[i] = in.Derive()
			combined[i] = ys[i].Combine(nil)
		}
		return law.Fit(ys, combined)
	}
	const firstError, leastError = 1e-3, 1e-9 // as shares of the largest value
	fit := with(firstError * size)
	if fit.Parameters != nil && fit.Freedom > 0 {
		fit = with(size * max(firstError*math.Sqrt(fit.ChiSquared/float64(fit.Freedom)), leastError))
	} else if fit.Parameters != nil {
		fit = stats.Fit{Warnings: []string{"without errors, a fit needs more rows than parameters (add points, or widen where)"}}
	}
	// The weights are all alike, so it does not matter how well they are known.
	fit.ChiSquared, fit.Warnings = math.NaN(), slices.DeleteFunc(fit.Warnings, curable)
	return fit
}

// looseInput returns an estimate that belongs to no point. Its correlation with others
// of its kind is not known.
func (s *Source) looseInput(e stats.Estimate) stats.Input {
	s.cells = append(s.cells, cell{point: -1})
	return stats.Input{Estimate: e, ID: len(s.cells) - 1, Family: -1}
}
