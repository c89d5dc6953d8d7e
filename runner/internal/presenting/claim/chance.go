package claim

import (
	"cmp"
	"slices"

	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/manifest"
)

// This file deals with columns that vary by chance and have no standard error.

// averages reports whether a statistic is a weighted sum of its rows.
func averages(statistic string) bool {
	return statistic == "mean" || statistic == "sum" || statistic == "slope"
}

// namesSamples reports whether a measure chooses its rows by the numbers of their samples, or by
// the ranks of searches.
func (m *measurer) namesSamples(measure manifest.Measure, rows query.Rows) bool {
	names := func(column string) bool {
		return measure.Point[column] != nil || slices.Contains(m.claim.By, column) || slices.Contains(m.along, column)
	}
	return names(rows.SampleColumn()) || rows.SampleColumn() == "search" && names("rank")
}

// isOverSamples reports whether a measure averages over several samples of a point.
func (m *measurer) isOverSamples(measure manifest.Measure, rows query.Rows) bool {
	if !averages(measure.Statistic) || rows.SampleColumn() == "" {
		return false
	}
	if m.namesSamples(measure, rows) {
		return rows.First("point", rows.SampleColumn()).Len() > len(rows.Points())
	}
	return slices.ContainsFunc(rows.Points(), func(p *manifest.Point) bool { return p.Samples > 1 })
}

// overSamples takes a sum, a mean or a slope of rows that are by sample, with its error
// from the scatter between the samples.
func overSamples(statistic string, xs, ys []float64, rows query.Rows, named bool) outcome {
	w := weights(statistic, xs)
	var value, meanX, meanY float64
	for i, y := range ys {
		value += w[i] * y
		meanX += xs[i] / float64(len(ys))
		meanY += y / float64(len(ys))
	}
	var o outcome
	residuals := slices.Clone(ys)
	for i := range residuals {
		switch statistic {
		case "mean":
			residuals[i] -= meanY
		case "slope":
			residuals[i] -= meanY + value*(xs[i]-meanX)
		}
	}
	if statistic == "slope" { // single samples have no errors by which to test the line
		o.grounds = onLine(nil, func() []stats.Combined { return nil }, rows)
	}
	o.derived, o.warning = rows.Scatter(value, ys, w, residuals, named)
	return o
}

// withoutError returns what has to be said of a measure that reads a column without an
// error. Its value is exact as a statement about this run. But a count, or an average of
// lone samples, is more likely meant as an estimate, which cannot be judged. So it is
// judged only if the claim has needs, which say what run it is about, or is that
// something never happens.
func (m *measurer) withoutError(measure manifest.Measure, rows query.Rows) grounds {
	y, x := rows.Reads(measure.Quantity), rows.Reads(measure.Against)
	chancy := cmp.Or(y.Count, x.Count)
	overPoints := averages(measure.Statistic) && len(rows.Points()) > 1 && !m.isOverSamples(measure, rows)
	if overPoints && rows.SampleColumn() != "" {
		chancy = y.Bare
	}
	g := grounds{exact: chancy}
	if !y.Estimate {
		g.exact = cmp.Or(chancy, y.Bare)
	}
	never := measure.Quantity == chancy && measure.Against == "0" && len(m.measures) == 1 && m.along == nil && allowedBy(m.claim).high == 0
	if chancy != "" && len(m.claim.Needs) == 0 && !never {
		g.doubt(chancy + " varies by chance and has no standard error (use an estimate, or a mean over the table samples, or add needs to judge this run as it stands)")
	}
	compared := len(m.measures) > 1 && !m.isOverSamples(measure, rows)
	if (overPoints || compared) && (y.OfOneRule || x.OfOneRule) && len(m.claim.Needs) == 0 {
		g.doubt("the error of performance is that of one rule, and another search would find another (use mean_performance, which takes ten searches a point, or add needs to judge this run as it stands)")
	}
	return g
}
