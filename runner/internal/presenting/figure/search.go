package figure

import (
	"fmt"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/schemas/manifest"
)

// This file has the default figure of protocol search.

// maxCourses is the most points whose searches get a panel of their courses each.
const maxCourses = 4

func (b *builder) isSearch() bool { return b.e.Protocol.Name == "search" }

// addSearches shows, for each point, the course of its searches and a history of its best rule.
// Of many points, one panel of the best rules' performances stands for the courses.
func (b *builder) addSearches() error {
	summary, err := b.source.Summary()
	if err != nil {
		return err
	}
	specs := b.e.Panels()
	course, history := specs[0], specs[1]
	sheets := history.Kind == "snapshots"
	if summary.Len() > maxCourses {
		err = b.addCharts(manifest.Panel{Kind: "line", Title: "the best rules", Layers: []manifest.Layer{{Table: "summary", Y: []string{"performance"}}}})
		if err == nil && !sheets { // their snapshots would fill pages
			err = b.addDiagrams(history)
		}
	} else {
		b.plot.Columns = 2
		if sheets {
			b.plot.Columns, b.plot.Width = (1+defaultSnapshots)/2, 6
		}
		columns := b.seriesColumns(summary, "")
		for i := 0; i < summary.Len() && err == nil; i++ {
			course.Title = b.captionOf(summary.Row(i), columns)
			err = b.addSearch(summary.Row(i), course, history)
		}
	}
	if !sheets {
		for _, p := range b.panels {
			p.aspect = 0 // so that the rows are even
		}
	}
	return err
}

// addSearch adds the panels of the point whose row of the summary is given.
func (b *builder) addSearch(row query.Rows, course, history manifest.Panel) error {
	point, winner := []engine.Value{row.Value(0, "point")}, row.Value(0, "search")
	samples := b.e.Points[point[0].Int].Samples
	var others []engine.Value
	for sample := range min(samples, maxCurves-1) {
		if engine.IntValue(sample) != winner {
			others = append(others, engine.IntValue(sample))
		}
	}
	if row.Value(0, "samples").Int >= maxCurves {
		b.note(fmt.Sprintf("Only the best search and the first %d are shown.", maxCurves-1))
	}
	layer := func(chosen []engine.Value, style manifest.Style) manifest.Layer {
		l := course.Layers[0]
		l.Where, l.Styles = manifest.Filter{"point": point, "sample": chosen}, []manifest.StyleRule{{Style: style}}
		return l
	}
	layers := []manifest.Layer{layer([]engine.Value{winner}, manifest.Style{Color: "blue", Thickness: 1.3})}
	if others != nil {
		layers[0].Styles[0].Label = fmt.Sprintf("search %d, the best", winner.Int)
		pale := manifest.Style{Label: "the others", Color: "#aaaaaa", Thickness: 0.5, Marker: "none", Errors: "none"}
		layers = []manifest.Layer{layer(others, pale), layers[0]}
	}
	course.Layers = layers
	estimate, err := b.estimate(row, "performance")
	if err != nil {
		return err
	}
	if history.Kind == "snapshots" { // whose titles give their steps
		course.Title = join(course.Title, estimate)
	} else {
		history.Title = estimate
	}
	if err := b.addCharts(course); err != nil {
		return err
	}
	history.Layers = []manifest.Layer{{Table: history.Layers[0].Table, Where: manifest.Filter{"point": point}}}
	return b.addDiagrams(history)
}

// ruleOf names the best rule in a row of a search's summary. A long number loses its middle.
func ruleOf(row query.Rows) string {
	const longest = 40
	rule := row.Value(0, "rule").Str
	if len(rule) > longest {
		rule = rule[:longest/2-1] + "…" + rule[len(rule)-longest/2+1:]
	}
	return "rule " + rule
}
