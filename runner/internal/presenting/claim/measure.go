package claim

import (
	"cmp"
	"errors"
	"math"
	"slices"

	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/manifest"
)

// grounds are what a number rests on, and what is amiss with that.
type grounds struct {
	rows    []query.Rows            // the claim's own first, then those of over or minus
	lines   []func() stats.LineTest // one for each slope taken
	warning query.Warning
	doubts  []func() string // each gives a warning or "", once the errors are known
	missing string          // a point that the number needs and the result lacks
	exact   string          // a column without an error, that is taken as it stands
	stepped string          // a formula that has a step within the error of some row
}

func (g grounds) and(other grounds) grounds {
	g.warn(other.warning)
	g.rows, g.lines, g.doubts = slices.Concat(g.rows, other.rows), slices.Concat(g.lines, other.lines), slices.Concat(g.doubts, other.doubts)
	g.missing, g.exact = cmp.Or(g.missing, other.missing), cmp.Or(g.exact, other.exact)
	g.stepped = cmp.Or(g.stepped, other.stepped)
	return g
}

// warn keeps the first warning, or else the first that more samples would not end.
func (g *grounds) warn(w query.Warning) {
	if w.Reason != "" && (g.warning.Reason == "" || curable(g.warning.Reason) && !curable(w.Reason)) {
		g.warning = w
	}
}

// doubt is warn for a reason that belongs to no one point.
func (g *grounds) doubt(reason string) { g.warn(query.Warning{Point: -1, Reason: reason}) }

// A measurement is one number that a claim is about.
type measurement struct {
	stats.Combined
	grounds
	note string
}

// A pending measurement waits for its batch.
type pending struct {
	combined func() stats.Combined
	grounds
}

// A measurer takes the measurements of one claim.
type measurer struct {
	batch
	claim    manifest.Claim
	measures []manifest.Measure
	selected []query.Rows // for each measure
	along    []string     // the threshold's column, if any
	// missing is a point that the claim names and the result lacks.
	missing string
}

// measure returns every number for which the claim must hold, and one of the
// points that it names and the result lacks, if there are any.
func measure(source *query.Source, c manifest.Claim) (all []measurement, missing string, err error) {
	m := &measurer{claim: c, measures: c.Measures()}
	for _, measure := range m.measures {
		rows, err := source.Select(measure.Table, measure.Point, nil)
		if err != nil {
			return nil, "", err
		}
		m.selected = append(m.selected, rows)
	}
	if t := c.Threshold; t != nil {
		m.along = []string{cmp.Or(t.Lowest, t.Highest)}
	}
	m.missing = absent(m.selected[0], m.measures[0].Point)
	var groups [][]pending
	for _, rows := range m.selected[0].Group(c.By...) {
		group, err := m.group(rows)
		if err != nil {
			return nil, "", err
		}
		groups = append(groups, group)
	}
	m.combined, err = source.Combine(m.derived)
	if err != nil {
		return nil, "", err
	}
	for _, group := range groups {
		var some []measurement
		for _, p := range group {
			for _, reason := range p.doubts {
				p.doubt(reason())
			}
			some = append(some, measurement{Combined: p.combined(), grounds: p.grounds})
		}
		if c.Threshold != nil {
			some = []measurement{threshold(*c.Threshold, some)}
		}
		all = append(all, some...)
	}
	return all, m.missing, nil
}

// group measures the rows that have one combination of the values of by.
func (m *measurer) group(group query.Rows) ([]pending, error) {
	first := m.measures[0]
	fixed := slices.Concat(m.claim.By, m.along)
	gap := absentLike(group, first.Point, m.claim.By)
	m.missing = cmp.Or(m.missing, gap)
	var all []pending
	for _, rows := range group.Group(m.along...) {
		own, err := m.reduce(first, rows)
		if err != nil {
			return nil, err
		}
		if m.along != nil && len(own) > 1 {
			return nil, errors.New("several rows share one value of " + m.along[0] + "; narrow point, or add by or a statistic")
		}
		if first.Statistic != "each" || m.along != nil {
			own[0].missing = gap // a number made of many rows would be another with that one
		}
		if len(m.measures) > 1 {
			if err := m.compare(own, rows, fixed); err != nil {
				return nil, err
			}
		}
		for _, o := range own {
			all = append(all, pending{m.result(o), o.grounds})
		}
	}
	return all, nil
}

// compare divides the outcomes by the second measure, or subtracts it. That is taken
// from the rows that agree with the outcomes' own in the fixed columns.
func (m *measurer) compare(own []outcome, rows query.Rows, fixed []string) error {
	second := m.measures[1]
	partners := m.selected[1].Like(rows, fixed)
	others, err := m.reduce(second, partners)
	if err != nil {
		return err
	}
	if len(others) > 1 {
		return errors.New("over or minus selects several rows; narrow its point, or pair the rows up with by")
	}
	b := outcome{derived: stats.Derived{Value: math.NaN()}}
	if len(others) == 1 {
		b = others[0]
		b.missing = absentLike(partners, second.Point, fixed)
	} else {
		b.missing = describe(narrowed(second.Point, rows, fixed))
	}
	m.missing = cmp.Or(m.missing, b.missing)

	smooth, picked := func(x []float64) float64 { return x[0] - x[1] }, stats.Difference
	if m.claim.Over != nil {
		smooth, picked = func(x []float64) float64 { return x[0] / x[1] }, stats.Quotient
	}
	for i, a := range own {
		own[i] = outcome{grounds: a.grounds.and(b.grounds)}
		if a.picked == nil && b.picked == nil {
			own[i].derived = stats.Apply(smooth, a.derived, b.derived)
			continue
		}
		x, y := m.result(a), m.result(b)
		own[i].picked = func() stats.Combined { return picked(x(), y()) }
	}
	return nil
}

// threshold returns the lowest or highest parameter value at which the level is
// reached. The measurements come in rising order of that parameter.
func threshold(t manifest.Threshold, some []measurement) measurement {
	if t.Highest != "" {
		slices.Reverse(some)
	}
	var m measurement
	along := cmp.Or(t.Lowest, t.Highest)
	xs, ys := make([]float64, len(some)), make([]stats.Combined, len(some))
	reached := false
	for i, s := range some {
		xs[i], _ = s.rows[0].Value(0, along).Number()
		ys[i] = s.Combined
		if reached && s.warning.Reason != "" {
			// Beyond the threshold a warned value does no harm, but it settles nothing.
			ys[i] = stats.Combined{Value: math.NaN()}
		}
		if !reached {
			m.warn(s.warning)
			m.missing, m.exact = cmp.Or(m.missing, s.missing), cmp.Or(m.exact, s.exact)
			m.stepped = cmp.Or(m.stepped, s.stepped)
		}
		m.rows, m.lines = append(m.rows, s.rows...), append(m.lines, s.lines...)
		reached = reached || s.Value >= t.Reaches
	}
	if reads := some[0].rows[0].Reads(along); reads.Estimate || reads.Count != "" {
		m.doubt(unordered(along))
	}
	m.Combined = stats.FirstReaching(xs, ys, t.Reaches)
	if !reached {
		m.note = "the level is reached at none of the points"
	}
	return m
}
