package query

import (
	"cmp"
	"math"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/schemas/formula"
	"github.com/gklab/gklab/schemas/manifest"
)

// A Reading says what kinds of column a formula reads, other than the manifest's own.
type Reading struct {
	// Estimate reports that one has a standard error.
	Estimate bool
	// Bare names one that has none. Count names one that has none although it sums up
	// the samples, and so varies by chance.
	Bare, Count string
	// OfOneRule reports that one is the performance of a rule that a search found. Its error says
	// nothing of how much that varies from search to search.
	OfOneRule bool
}

// Reads sorts the columns of a formula. One that cannot be parsed reads none.
func (r Rows) Reads(text string) Reading {
	var reading Reading
	f, err := formula.Parse(text)
	if err != nil {
		return reading
	}
	for _, name := range f.Names() {
		switch {
		case r.find(name+"_se") >= 0:
			reading.Estimate = true
			reading.OfOneRule = reading.OfOneRule || r.data.isOfOneRule(name)
		case r.isCount(name):
			reading.Count, reading.Bare = cmp.Or(reading.Count, name), cmp.Or(reading.Bare, name)
		case !r.data.source.isSet(name):
			reading.Bare = cmp.Or(reading.Bare, name)
		}
	}
	return reading
}

// isSet reports whether the manifest sets a column, which is then never in doubt.
func (s *Source) isSet(column string) bool {
	return column == "point" || column == "samples" || s.isParameter(column)
}

// isCount reports whether a column without an error is a histogram's height, or a whole
// number in the summary other than a setting. A lone sample without noise has no such
// column, since its summary describes just that history.
func (r Rows) isCount(column string) bool {
	c := r.find(column)
	if c < 0 || r.find(column+"_se") >= 0 || r.data.source.isSet(column) {
		return false
	}
	inHistogram := r.data.table == "histogram" && (column == "count" || column == "density")
	inSummary := r.data.table == "summary" && r.data.columns[c].Kind == engine.Int
	return (inHistogram || inSummary) && slices.ContainsFunc(r.Points(), func(p *manifest.Point) bool {
		spec := p.Sim.Spec()
		_, isSetting := spec.Settings[column]
		return !isSetting && (p.Samples > 1 || spec.Alpha != nil && spec.Alpha.Sign() > 0)
	})
}

// SampleColumn returns the column that tells the one sample to which each row belongs, or "" if
// the rows are not by sample.
func (r Rows) SampleColumn() string {
	switch {
	case r.find("sample") >= 0 && !r.data.source.isParameter("sample"):
		return "sample"
	case r.data.isOfSearch() && r.data.table == "rules":
		return "search"
	}
	return ""
}

func (d *data) isOfSearch() bool { return d.source.result.Experiment.Protocol.Name == "search" }

// isOfOneRule reports whether a column is the performance of a rule that a search found.
func (d *data) isOfOneRule(column string) bool { return column == "performance" && d.isOfSearch() }

// Scatter gives an error to a statistic of rows that are by sample, from the scatter
// between the samples of each point. The statistic has the given value, and row i, with
// the value ys[i] and the weight weights[i], pulls on it by weights[i] * residuals[i].
//
// A sample that has no row among these pulls by 0. If named is true, the rows were chosen
// by the numbers of their samples, and the other samples do not count at all.
func (r Rows) Scatter(value float64, ys, weights, residuals []float64, named bool) (stats.Derived, Warning) {
	type share struct {
		pulls         map[int64]float64 // by sample
		weight, first float64
		varies        bool
	}
	s := r.data.source
	shares, sample := map[int]*share{}, r.SampleColumn()
	for row, i := range r.index {
		point := r.data.point(i)
		if shares[point] == nil {
			shares[point] = &share{pulls: map[int64]float64{}, first: ys[row]}
		}
		own := shares[point]
		own.pulls[r.Value(row, sample).Int] += weights[row] * residuals[row]
		own.weight += weights[row]
		own.varies = own.varies || ys[row] != own.first
	}
	var warning Warning
	var parts []stats.Derived
	var sizes []float64
	for _, p := range r.Points() {
		own := shares[p.Index]
		var pull stats.Mean
		for sample := range p.Samples {
			if x, present := own.pulls[sample]; present || !named {
				pull.Add(x)
			}
		}
		e, n := pull.Estimate(math.Inf(-1), math.Inf(1)), float64(pull.N())
		if e.SE == 0 && !own.varies && (own.first == 0 || own.first == 1) {
			// All said yes, or all no. As for a proportion, up to 3.7 in n might say otherwise.
			one := (1 - 2*own.first) * own.weight / (n * n)
			e = stats.Estimate{Value: e.Value, SE: math.Abs(one), Low: e.Value + min(3.7*one, 0), High: e.Value + max(3.7*one, 0)}
		}
		if warning.Reason == "" {
			warning = Warning{p.Index, e.Warning}
		}
		in := s.looseInput(e)
		in.Samples, in.Family, in.Records = pull.N(), s.number(p.Sim.Key()), s.number(p.Sim.ID())
		parts, sizes = append(parts, in.Derive()), append(sizes, n)
	}
	total := stats.WeightedSum(sizes, parts)
	total.Value = value
	return total, warning
}
