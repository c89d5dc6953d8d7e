package claim

import (
	"cmp"
	"math"
	"slices"

	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/manifest"
)

// A batch gathers all the numbers of a claim before their errors are worked out,
// so that the samples behind them are read only once.
type batch struct {
	derived  []stats.Derived
	combined []stats.Combined
}

// add returns a function that gives the numbers with their errors, once the
// batch is combined.
func (b *batch) add(numbers ...stats.Derived) func() []stats.Combined {
	from := len(b.derived)
	b.derived = append(b.derived, numbers...)
	return func() []stats.Combined { return b.combined[from : from+len(numbers)] }
}

// An outcome is the value of a measure, before its error is known. It has one of
// two forms. A value that changes smoothly with the rows is derived, and may be
// worked on further. One that is picked from them, as a maximum is, has to wait
// for their errors.
type outcome struct {
	derived stats.Derived
	picked  func() stats.Combined
	grounds
}

// result returns a function that gives the outcome with its error, once the
// batch is combined.
func (b *batch) result(o outcome) func() stats.Combined {
	if o.picked != nil {
		return o.picked
	}
	numbers := b.add(o.derived)
	return func() stats.Combined { return numbers()[0] }
}

// reduce applies a measure to rows. Only the statistic each gives more than one
// outcome. Any other is NaN if a row lacks its value.
func (m *measurer) reduce(measure manifest.Measure, rows query.Rows) ([]outcome, error) {
	if rows.Len() == 0 {
		return nil, nil
	}
	if !slices.Contains([]string{"slope", "mode", "peaks"}, measure.Statistic) {
		measure.Against = "0"
	}
	positions, err := rows.Values(measure.Against)
	if err != nil {
		return nil, err
	}
	order := make([]int, len(positions))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(positions[i], positions[j]) })
	rows = rows.Pick(order)

	xs, err := rows.Derive(measure.Against)
	if err != nil {
		return nil, err
	}
	ys, err := rows.Derive(measure.Quantity)
	if err != nil {
		return nil, err
	}
	warnings, err := rows.Warnings(measure.Quantity, measure.Against)
	if err != nil {
		return nil, err
	}
	common := m.withoutError(measure, rows)
	if measure.Statistic == "each" {
		each := make([]outcome, len(ys))
		for i, y := range ys {
			each[i] = outcome{derived: y, grounds: grounds{rows: []query.Rows{rows.Row(i)}, warning: warnings[i], stepped: stepped(measure, rows.Row(i))}.and(common)}
		}
		return each, nil
	}
	o := outcome{derived: stats.Derived{Value: math.NaN()}}
	isNull := func(d stats.Derived) bool { return math.IsNaN(d.Value) }
	switch {
	case slices.ContainsFunc(xs, isNull) || slices.ContainsFunc(ys, isNull):
	case measure.Statistic == "slope" && xs[0].Value == xs[len(xs)-1].Value:
	case m.isOverSamples(measure, rows):
		o = overSamples(measure.Statistic, stats.Values(xs), stats.Values(ys), rows, m.namesSamples(measure, rows))
		common.exact = ""
	default:
		o = m.statistic(measure, xs, ys, rows)
		o.stepped = stepped(measure, rows)
	}
	all := grounds{rows: []query.Rows{rows}}
	for _, w := range warnings {
		all.warn(w)
	}
	o.grounds = all.and(o.grounds).and(common)
	return []outcome{o}, nil
}

// stepped returns a formula of the measure that has a step within the error of some row, or "".
func stepped(measure manifest.Measure, rows query.Rows) string {
	for _, text := range []string{measure.Quantity, measure.Against} {
		if rows.NearSteps(text) > 0 {
			return text
		}
	}
	return ""
}

func hasErrors(numbers []stats.Derived) bool {
	return slices.ContainsFunc(numbers, func(d stats.Derived) bool { return !d.IsExact() })
}

// unordered is the doubt about a statistic that needs the rows in order of a noisy column.
func unordered(against string) string {
	return against + " varies by chance, so the order of the rows is not known (use a parameter in its place)"
}

// statistic turns the values ys, at the rising abscissae xs, into one.
func (b *batch) statistic(m manifest.Measure, xs, ys []stats.Derived, rows query.Rows) outcome {
	pick := func(choose func([]stats.Combined) stats.Combined) outcome {
		combined := b.add(ys...)
		return outcome{picked: func() stats.Combined { return choose(combined()) }}
	}
	positions := stats.Values(xs)
	switch m.Statistic {
	case "min":
		return pick(stats.Smallest)
	case "max":
		return pick(stats.Largest)
	case "mode":
		if hasErrors(xs) {
			noisy := b.add(xs...)
			return pick(func(ys []stats.Combined) stats.Combined { return stats.Mode(positions, ys).Among(noisy()) })
		}
		return pick(func(ys []stats.Combined) stats.Combined { return stats.Mode(positions, ys) })
	case "peaks":
		o := b.countPeaks(ys)
		if hasErrors(xs) {
			o.doubt(unordered(m.Against))
		}
		return o
	case "slope":
		if hasErrors(xs) {
			return b.noisySlope(m.Against, xs, ys, rows)
		}
		return outcome{derived: stats.Slope(positions, ys), grounds: onLine(positions, b.add(ys...), rows)}
	}
	return outcome{derived: stats.WeightedSum(weights(m.Statistic, positions), ys)}
}

// weights returns the weight of each row in a sum, a mean or a slope.
func weights(statistic string, xs []float64) []float64 {
	switch statistic {
	case "slope":
		return stats.SlopeWeights(xs)
	case "mean":
		return slices.Repeat([]float64{1 / float64(len(xs))}, len(xs))
	}
	return slices.Repeat([]float64{1}, len(xs))
}

// onLine returns the grounds of a slope, which are that its points lie on a line.
func onLine(xs []float64, ys func() []stats.Combined, rows query.Rows) grounds {
	test := func() stats.LineTest { return stats.TestLine(xs, ys(), rows.MostShared()) }
	return grounds{lines: []func() stats.LineTest{test}}
}

// noisySlope takes a slope against abscissae that have errors.
func (b *batch) noisySlope(against string, xs, ys []stats.Derived, rows query.Rows) outcome {
	derived, offLine := stats.NoisySlope(xs, ys)
	slope, abscissae, residuals := b.add(derived), b.add(xs...), b.add(offLine...)
	o := outcome{grounds: onLine(stats.Values(xs), residuals, rows)}
	o.picked = func() stats.Combined {
		widened, _ := stats.Dilution(slope()[0], abscissae(), residuals())
		return widened
	}
	o.doubts = append(o.doubts, func() string {
		if _, known := stats.Dilution(slope()[0], abscissae(), residuals()); known {
			return ""
		}
		return against + " varies too little beyond its own error, which biases the slope (widen its range, or take the slope against a parameter)"
	})
	return o
}

// countPeaks counts the peaks of ys, and doubts the count if noise may have made some.
func (b *batch) countPeaks(ys []stats.Derived) outcome {
	heights, combined := stats.Values(ys), b.add(ys...)
	count := peaks(heights, 0)
	doubt := func() string {
		noise := 0.0
		for _, y := range combined() {
			noise = max(noise, y.SE)
		}
		// The highest and the lowest of n equal values each lie about √(2 ln n) errors out.
		if peaks(heights, 2*noise*(1+math.Sqrt(2*math.Log(float64(len(ys)))))) == count {
			return ""
		}
		return "noise may have made some of the peaks (raise samples)"
	}
	return outcome{derived: stats.Derived{Value: float64(count)}, grounds: grounds{doubts: []func() string{doubt}}}
}

// peaks counts the maxima that a reader would see in a histogram: those that
// stand above the valley on each side by a tenth of their own height, by a hundredth of
// the highest, and by the margin. Beyond its ends the histogram is taken as 0.
func peaks(heights []float64, margin float64) int {
	least := max(slices.Max(heights)/100, margin)
	standsOut := func(top, valley float64) bool { return top-valley > max(top/10, least) }
	count, climbing, extreme := 0, false, 0.0 // extreme is the top of a climb or the bottom of a fall
	for _, height := range heights {
		switch {
		case climbing == (height > extreme):
			extreme = height
		case climbing && standsOut(extreme, height):
			climbing, extreme = false, height
		case !climbing && standsOut(height, extreme):
			count, climbing, extreme = count+1, true, height
		}
	}
	return count
}
