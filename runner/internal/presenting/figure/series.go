package figure

import (
	"cmp"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/formula"
	"github.com/gklab/gklab/schemas/manifest"
)

// branchColumn numbers the pieces of one curve, which share a colour and a name.
const branchColumn = "branch"

// A series is the rows of one curve, with as much style as the manifest gives.
type series struct {
	layer   manifest.Layer
	rows    query.Rows
	y       string
	style   manifest.Style
	caption string
	columns []string // that divide its layer into series

	stairs      func() []datum // gives the points of a histogram or survival curve; else nil
	byRank      bool           // its rows stand at 1, 2 and so on, in place of x
	dataNumber  int            // counts the panel's layers of outside data from 1; else 0
	remark      string         // follows its name in the legend
	legendColor string         // if its entry in the legend stands for curves of several colours

	hue               string // series with equal hues share a colour,
	variant, variants int    // and differ in line and marker
	variantName       string
}

// seriesOf splits a layer's rows into curves.
func (b *builder) seriesOf(l manifest.Layer, rows query.Rows) []series {
	columns := l.Series
	if columns == nil {
		columns = slices.Concat(b.seriesColumns(rows, l.X), b.ownSeriesColumns(rows, l))
	}
	named := without(columns, branchColumn)
	variantColumn := lineColumn(l, rows, named)
	hueColumns := without(named, variantColumn...)
	var variants []string
	for _, group := range rows.Group(variantColumn...) {
		variants = append(variants, b.captionOf(group, variantColumn))
	}
	var all []series
	for _, y := range l.Y {
		prefix := l.Label
		if len(l.Y) > 1 {
			prefix = join(prefix, b.name(y))
		}
		for _, group := range rows.Group(columns...) {
			s := series{
				layer: l, columns: columns, rows: group, y: y, style: l.Style, caption: join(prefix, b.captionOf(group, named)),
				variant: slices.Index(variants, b.captionOf(group, variantColumn)), variants: len(variants),
				variantName: b.captionOf(group, variantColumn),
			}
			// Layers share the colour of a series, as theory and simulation should.
			s.hue = b.captionOf(group, hueColumns)
			if s.hue == "" || len(l.Y) > 1 {
				s.hue = join(s.hue, l.Label, l.Table, y)
			}
			if l.Label != "" && l.Label != "none" {
				s.style.Label = s.caption
			}
			for _, rule := range l.Styles {
				if group.Row(0).Where(rule.Where).Len() > 0 {
					s.style = rule.Style.Over(s.style)
				}
			}
			all = append(all, s)
		}
	}
	return all
}

// lineColumn returns the series column, if any, that is shown by line and marker
// rather than by colour: one for which the manifest styles the line, or else,
// of several, the one with the fewest values if it has few enough.
func lineColumn(l manifest.Layer, rows query.Rows, columns []string) (chosen []string) {
	fewest := len(curveLines) + 1
	for _, name := range columns {
		for _, rule := range l.Styles {
			if rule.Line != "" && rule.Where[name] != nil && len(columns) > 1 {
				return []string{name}
			}
		}
		if n := len(rows.Group(name)); len(columns) > 1 && 1 < n && n < fewest {
			chosen, fewest = []string{name}, n
		}
	}
	return chosen
}

func without(columns []string, unwanted ...string) []string {
	return slices.DeleteFunc(slices.Clone(columns), func(name string) bool { return slices.Contains(unwanted, name) })
}

// seriesColumns returns the fewest of the experiment's columns that, together
// with the formula x, tell the points of these rows apart.
func (b *builder) seriesColumns(rows query.Rows, x string) []string {
	points := rows.First("point")
	var given []string
	if f, err := formula.Parse(x); err == nil {
		given = f.Names()
	}
	// Where x combines columns, as k/L does, only the last of them in the
	// table's order counts as swept; L then gets a curve for each value.
	var swept []string
	for _, c := range b.e.Columns {
		if slices.Contains(given, c.Name) {
			swept = []string{c.Name}
		}
	}
	var chosen []string
	for _, name := range b.textColumns() {
		if name != x && points.Splits(name, chosen...) && (x != "label" || points.Splits(name, swept...)) {
			chosen = append(chosen, name)
		}
	}
	for _, c := range b.e.Columns {
		if c.Kind != engine.String && points.Splits(c.Name, slices.Concat(swept, chosen)...) {
			chosen = append(chosen, c.Name)
		}
	}
	return chosen
}

// textColumns returns the experiment's columns that hold text, in the order in which they
// name a curve.
func (b *builder) textColumns() []string {
	if slices.ContainsFunc(b.e.Columns, func(c engine.Column) bool { return c.Name == "update" && c.Kind == engine.String }) {
		return []string{"label", "model", "update"}
	}
	return []string{"label", "model"}
}

// ownSeriesColumns returns the protocol's columns that divide a point's rows
// into curves, such as the state whose density a row gives.
func (b *builder) ownSeriesColumns(rows query.Rows, l manifest.Layer) []string {
	return slices.DeleteFunc(b.dividingColumns(rows, l), func(name string) bool { return len(rows.Group(name)) < 2 })
}

// dividingColumns is ownSeriesColumns with those that have only one value so far.
func (b *builder) dividingColumns(rows query.Rows, l manifest.Layer) []string {
	if l.Table == "summary" || l.Table == "samples" || rows.Len() == 0 {
		return nil
	}
	var chosen []string
	for _, c := range rows.Columns() {
		divides := c.Kind == engine.String || c.Kind == engine.Bool || c.Name == "sample" || c.Name == branchColumn
		ofPoint := slices.ContainsFunc(b.e.Columns, func(own engine.Column) bool { return own.Name == c.Name })
		if divides && !ofPoint && c.Name != l.X {
			chosen = append(chosen, c.Name)
		}
	}
	return chosen
}

// sweptColumn chooses the parameter for the horizontal axis: the one that
// leaves the fewest curves, and of those the one with the fewest values, since
// a parameter derived from others takes more. Columns in taken come last.
func (b *builder) sweptColumn(rows query.Rows, taken []string) string {
	type candidate struct {
		name           string
		curves, values int
	}
	points := rows.First("point")
	var candidates []candidate
	for _, c := range b.e.Columns {
		values := len(points.Group(c.Name))
		if c.Kind != engine.String && values > 1 && !slices.Contains(taken, c.Name) {
			candidates = append(candidates, candidate{c.Name, len(points.Group(b.seriesColumns(points, c.Name)...)), values})
		}
	}
	if candidates != nil {
		best := slices.MinFunc(candidates, func(a, b candidate) int {
			return cmp.Or(cmp.Compare(a.curves, b.curves), cmp.Compare(a.values, b.values))
		})
		if best.curves < points.Len() {
			return best.name
		}
	}
	for _, name := range b.textColumns() {
		if len(points.Group(name)) > 1 {
			return name
		}
	}
	return "model"
}
