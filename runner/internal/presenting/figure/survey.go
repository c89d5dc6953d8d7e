package figure

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/manifest"
)

// This file has the default figure of a survey: the performance of more rules than an axis can name.

const (
	maxNamedRules = 30 // that fit along an axis
	bestRules     = 5  // that the legend names, over all the curves
)

// isSurvey reports whether the default figure would compare many rules if it had the column x on
// its axis, with a few rows for each rule.
func (b *builder) isSurvey(l manifest.Layer, rows query.Rows, x string) bool {
	ofRules := x == "model" || slices.Contains(b.e.RuleNumbers, x)
	if !ofRules || b.e.Plot != nil || len(b.additions) > 0 || l.Table != "summary" || l.Y[0] != "performance" {
		return false
	}
	return len(rows.Group(x)) > maxNamedRules && len(rows.Group(b.seriesColumns(rows, x)...)) <= bestRules
}

// addSurvey adds the curves, and marks and names the best rules of each. Rules with numbers stand
// at those. A list of models has no order worth showing, so it is drawn by rank.
func (b *builder) addSurvey(p *panel, all []series) error {
	x := all[0].layer.X
	byRank := x == "model"
	var marked []curve
	for i := range all {
		s := &all[i]
		ys, err := s.rows.Values(s.y)
		if err != nil {
			return err
		}
		order := make([]int, len(ys))
		for row := range order {
			order[row] = row
		}
		slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(ys[j], ys[i]) }) // NaN comes last
		s.rows, s.byRank = s.rows.Pick(order), byRank
		for rank := range min(bestRules/len(all), len(order)) {
			one := *s
			one.rows = s.rows.Row(rank)
			c, err := b.pointsOf(one, &p.x, 0)
			if err != nil {
				return err
			}
			if math.IsNaN(c.data[0].y) {
				break
			}
			if byRank {
				c.data[0].x = float64(rank + 1)
			}
			c.Style = manifest.Style{
				Label: fmt.Sprintf("%d. %s", rank+1, join(b.captionOf(one.rows, []string{x}), s.caption)),
				Color: "red", Marker: curveMarkers[1+len(marked)], Line: "none", Errors: "bars",
			}
			if len(all) > 1 {
				c.Color = "black" // red is then a curve's
			}
			marked = append(marked, c)
		}
	}
	if byRank {
		p.x.label, p.x.log = "rank", true
	}
	err := b.addCurves(p, all)
	p.curves = append(p.curves, marked...)
	return err
}
