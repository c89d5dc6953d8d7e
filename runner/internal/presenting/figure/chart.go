package figure

import (
	"cmp"
	"math"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/manifest"
)

const (
	maxMarkers = 60 // a longer curve gets a bare line and an error band
	minColumns = 8  // with fewer values of x, a default density plot becomes curves
	maxCurves  = 1000
)

// addCharts adds the panels that one line or density panel of the manifest
// stands for.
func (b *builder) addCharts(spec manifest.Panel) error {
	layers := make([]query.Rows, len(spec.Layers))
	thinnedTo := make([]int, len(spec.Layers))
	for i := range spec.Layers {
		l := &spec.Layers[i]
		var err error
		layers[i], thinnedTo[i], err = b.load(spec, i)
		if err != nil {
			return err
		}
		if l.X == "" {
			l.X = spec.Layers[0].X
		}
		if l.X == "" && l.Data != nil && l.Data.Has("x") {
			l.X = "x"
		}
		if l.X == "" && b.isSurvey(*l, layers[i], "model") {
			l.X = "model"
		}
		if l.X == "" {
			l.X = b.sweptColumn(layers[i], slices.Concat(spec.PanelBy, l.Series))
		}
	}
	if first := &spec.Layers[0]; spec.Kind == "density" {
		if b.plot.Kind == "" && b.plot.Panels == nil && b.plot.Y == nil && b.plot.X == "" && len(layers[0].Group(first.X)) < minColumns {
			spec.Kind, spec.LogY = "line", spec.LogZ
			first.X, first.Y = first.Y[0], []string{spec.Z}
		} else if spec.PanelBy == nil {
			spec.PanelBy = b.seriesColumns(layers[0], first.X)
		}
	}
	layers, err := b.addOutside(&spec, layers)
	if err != nil {
		return err
	}
	for _, group := range b.panelGroups(&spec, layers[0]) {
		p := b.titledPanel(spec, group, b.name(spec.Layers[0].Y[0]))
		var all []series
		for i, l := range spec.Layers {
			rows := layers[i].Like(group, spec.PanelBy)
			if spec.Kind != "density" || i > 0 {
				all = append(all, b.seriesOfLayer(l, rows, all)...)
			} else if err := b.addDensity(p, spec, rows, thinnedTo[0]); err != nil {
				return err
			}
		}
		add := b.addCurves
		if b.isSurvey(spec.Layers[0], group, spec.Layers[0].X) {
			add = b.addSurvey
		}
		if err := add(p, all); err != nil {
			return err
		}
		b.panels = append(b.panels, p)
	}
	return nil
}

// panelGroups divides the rows of a panel's first layer among its repetitions.
func (b *builder) panelGroups(spec *manifest.Panel, rows query.Rows) []query.Rows {
	groups := rows.Group(spec.PanelBy...)
	if len(groups) == 0 {
		groups, spec.PanelBy = []query.Rows{rows}, nil
	}
	if len(groups) > maxPanels {
		groups = groups[:maxPanels]
		b.leftOut(maxPanels, "panels")
	}
	return groups
}

// titledPanel returns the panel for one of those groups, with its title and labels.
func (b *builder) titledPanel(spec manifest.Panel, group query.Rows, yLabel string) *panel {
	p := newPanel(spec)
	p.title = join(spec.Title, b.captionOf(group, spec.PanelBy))
	p.x.label = cmp.Or(p.x.label, b.name(spec.Layers[0].X))
	p.y.label = cmp.Or(p.y.label, yLabel)
	p.x.whole = slices.Contains(b.e.RuleNumbers, spec.Layers[0].X)
	return p
}

// pointsOf computes a curve, without its style. On an axis of categories it stands
// aside by a part of one category, to make room for the others.
func (b *builder) pointsOf(s series, x *axis, aside float64) (c curve, err error) {
	if s.layer.Fit != "" {
		return b.fitCurve(s)
	}
	if s.stairs != nil {
		return curve{data: s.stairs()}, nil
	}
	xs, err := b.abscissae(x, s)
	if err != nil {
		return c, err
	}
	ys, err := s.rows.Eval(s.y)
	if err != nil {
		return c, err
	}
	if x.categories == nil {
		aside = 0
	}
	for i, y := range ys {
		c.data = append(c.data, datum{x: xs[i] + aside, y: y.Value, se: y.SE})
		if y.Bound {
			b.note("The error bars of " + b.name(s.y) + " are upper bounds, since a correlation is not known.")
		}
	}
	err = b.doubt(&c, s)
	slices.SortStableFunc(c.data, func(a, b datum) int { return cmp.Compare(a.x, b.x) })
	return c, err
}

// addCurves computes and styles the curves of a panel.
func (b *builder) addCurves(p *panel, all []series) error {
	if len(all) > maxCurves {
		all = all[:maxCurves]
		b.tooManyCurves()
	}
	hasData := slices.ContainsFunc(all, func(s series) bool { return s.dataNumber > 0 })
	hasFit := slices.ContainsFunc(all, func(s series) bool { return s.layer.Fit != "" })
	var hues []string
	for _, s := range all {
		if s.style.Color == "" && !slices.Contains(hues, s.hue) {
			hues = append(hues, s.hue)
		}
	}
	for n, s := range all {
		aside := 0.5 * ((float64(n)+0.5)/float64(len(all)) - 0.5)
		c, err := b.pointsOf(s, &p.x, aside)
		if err != nil {
			return err
		}
		b.recordShown(s)
		hue := max(0, slices.Index(hues, s.hue))
		auto := manifest.Style{
			Color: curveColor(hue, len(hues)), Line: curveLines[s.variant%len(curveLines)],
			Marker: curveMarkers[hue%len(curveMarkers)], Thickness: 0.9, Errors: "bars",
		}
		if s.variants > 1 {
			auto.Marker = curveMarkers[s.variant%len(curveMarkers)]
		}
		if slices.ContainsFunc(s.layer.Styles, func(rule manifest.StyleRule) bool { return rule.Line != "" }) {
			auto.Line = "solid" // dashes then mean only what the manifest says
		}
		if p.x.categories != nil || slices.Contains(b.e.RuleNumbers, s.layer.X) || s.layer.Table == "samples" && s.stairs == nil {
			auto.Line = "none"
		}
		if (len(c.data) > maxMarkers || s.stairs != nil) && cmp.Or(s.style.Line, auto.Line) != "none" {
			auto.Marker, auto.Errors = "none", "band"
		} else if len(c.data) > maxMarkers && hasFit && s.style.Marker == "" {
			auto.Marker, auto.Errors = "dot", "band" // full markers and bars would bury the law
		}
		if hasData {
			styleBesideData(&auto, s)
		}
		if len(c.data) == 1 && s.style.Marker == "none" {
			s.style.Marker = "cross" // a line needs two points
		}
		if len(all) > 1 {
			auto.Label = cmp.Or(s.caption, b.name(s.y))
		}
		c.Style, c.legendColor = s.style.Over(auto), s.legendColor
		if c.Label != "" && c.Label != "none" {
			c.Label += s.remark
		}
		p.curves = append(p.curves, c)
	}
	return nil
}

// isText reports whether the rows have a column of text with that name.
func isText(rows query.Rows, name string) bool {
	return slices.ContainsFunc(rows.Columns(), func(c engine.Column) bool { return c.Name == name && c.Kind == engine.String })
}

// abscissae evaluates x for a series. A column of text becomes positions on an
// axis of categories.
func (b *builder) abscissae(x *axis, s series) ([]float64, error) {
	if s.byRank {
		ranks := make([]float64, s.rows.Len())
		for i := range ranks {
			ranks[i] = float64(i + 1)
		}
		return ranks, nil
	}
	if !isText(s.rows, s.layer.X) {
		return s.rows.Values(s.layer.X)
	}
	x.log = false
	xs := make([]float64, s.rows.Len())
	for i := range xs {
		v := s.rows.Value(i, s.layer.X)
		if v.Kind == engine.Null {
			xs[i] = math.NaN()
			continue
		}
		name := b.text(v.Str)
		if !slices.Contains(x.categories, name) {
			x.categories = append(x.categories, name)
		}
		xs[i] = float64(slices.Index(x.categories, name))
	}
	return xs, nil
}
