package presentation

import (
	"cmp"
	"maps"
	"reflect"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/formula"
)

// Results describes the tables that an experiment will have.
type Results struct {
	Protocol *engine.Protocol
	Columns  []engine.Column // those that tell the points apart
	// FirstStates has the name of the first state of each model, once each.
	FirstStates []engine.Value
	// States has the names of all the models' states.
	States []string
	// Points has the values of Columns at each point. It is nil if the command
	// line has changed the points, which the plot and claims were not written for.
	Points [][]engine.Value
	Fits   []Fit
	// Swept says that there is more than one point.
	Swept bool
	// Sheets says that the model of every point is a sheet.
	Sheets bool
	// Rules is the most values of a parameter that gives rules their numbers.
	Rules int
}

// maxRuleCurves is the most rules of which the default figure draws a curve against time each.
const maxRuleCurves = 24

// Panels returns the panels of a plot, which may be nil, with inherited keys and
// the protocol's defaults filled in.
func (e Results) Panels(written *Plot) []Panel {
	var plot Plot
	if written != nil {
		plot = *written
	} else if e.Protocol.Plot.Diagram {
		plot.Panels = []Panel{{}, {Kind: "spacetime"}}
		if e.Sheets {
			plot.Panels[1].Kind = "snapshots"
		}
	} else if e.hasColumn("summary", "binder") && e.Swept {
		plot.Panels = []Panel{
			{Layer: Layer{Y: []string{"abs_m"}}, YLabel: `$\langle |m| \rangle$`},
			{Layer: Layer{Y: []string{"susceptibility"}}},
			{Layer: Layer{Y: []string{"binder"}}, YLabel: "Binder cumulant"},
		}
	} else if hint := e.Protocol.Plot; e.Rules > maxRuleCurves && hint.Kind == "line" && hint.X == "t" {
		plot.Table, plot.Y = "summary", e.firstEstimate()
	}
	given := plot.Panels
	if len(given) == 0 {
		given = []Panel{{}}
	}
	hint := e.Protocol.Plot
	var panels []Panel
	for _, p := range given {
		inherit(&p, plot.Panel)
		e.splitFit(&p)
		if p.Kind == "" && hint.Kind == "density" && !e.hasDensity(p) {
			p.Kind = "line"
		}
		if p.Kind == "histogram" && hint.Kind == "density" && p.Table == "" && p.X == "" && p.Y == nil && p.Layers == nil {
			// The protocol has made the histogram itself.
			p.Kind, p.Table, p.X, p.Y = "line", hint.Table, hint.Y, []string{"density"}
		}
		if p.Kind == "" && (hint.Kind == "spacetime" && e.Sheets || p.Times != nil || p.SheetWidth != "") {
			p.Kind = "snapshots"
		}
		if p.Kind == "snapshots" {
			p.SheetWidth = cmp.Or(p.SheetWidth, widthParam)
		}
		inherit(&p, Panel{Kind: hint.Kind})
		layers := p.Layers
		if len(layers) == 0 {
			layers = []Layer{{}}
			if hint.Theory != "" && p.Table == "" && p.Y == nil && p.Kind == hint.Kind {
				layers = e.theoryLayers()
			}
		}
		p.Layers = nil
		for i, l := range layers {
			inherit(&l, p.Layer)
			e.completeFit(&l, p.Layers)
			switch {
			case l.Data != nil:
				l.Table = "data"
			case p.isDistribution():
				e.completeDistribution(&l)
			}
			hinted := hint.Table
			if hinted == "" {
				hinted = "summary"
			}
			switch {
			case l.Table != "":
			case p.Kind == "spacetime" || p.Kind == "snapshots":
				l.Table = "cells"
			case p.Kind == hint.Kind && (p.Kind == "line" || i == 0) && !e.onlyInSummary(l.Y, hinted):
				l.Table = hinted
			default:
				l.Table = "summary"
			}
			if l.Table == hinted && p.Kind == hint.Kind {
				if l.X == "" && hint.X != "" {
					l.X = hint.X
					inherit(&p, Panel{LogX: &hint.LogX})
				}
				if len(l.Y) == 0 && hint.Y != "" {
					l.Y = []string{hint.Y}
					inherit(&p, Panel{LogY: &hint.LogY})
				}
			}
			p.Layers = append(p.Layers, l)
		}
		if p.Kind == "density" {
			inherit(&p, Panel{Z: "density"})
		}
		panels = append(panels, p)
	}
	return panels
}

// firstEstimate returns the first column of the summary that has an error, if there is one.
func (e Results) firstEstimate() []string {
	for _, c := range e.columnsOf("summary") {
		if e.hasColumn("summary", c.Name+"_se") {
			return []string{c.Name}
		}
	}
	return nil
}

func (p Panel) isDistribution() bool { return p.Kind == "histogram" || p.Kind == "survival" }

// completeDistribution fills in the table and x of a histogram or survival curve. Its
// height is computed, so a y only stands in for an x that is not given.
func (e Results) completeDistribution(l *Layer) {
	l.Table = cmp.Or(l.Table, "samples")
	if l.X == "" && len(l.Y) == 1 && !e.onlyInSummary(l.Y, l.Table) {
		l.X = l.Y[0]
	}
	for _, time := range []string{"steps", "healing_time", "lifetime"} {
		if l.X == "" && e.hasColumn(l.Table, time) {
			l.X = time
		}
	}
	l.Y = nil
}

// hasColumn reports whether one of the protocol's tables has a column of its own.
func (e Results) hasColumn(table, column string) bool {
	return slices.ContainsFunc(e.Protocol.Tables, func(t engine.Table) bool {
		return t.Name == table && slices.ContainsFunc(t.Columns, func(c engine.Column) bool { return c.Name == column })
	})
}

// onlyInSummary reports whether formulas read a column that the summary has and
// another table lacks.
func (e Results) onlyInSummary(formulas []string, table string) bool {
	return slices.ContainsFunc(formulas, func(text string) bool {
		f, err := formula.Parse(text)
		return err == nil && slices.ContainsFunc(f.Names(), func(name string) bool {
			return e.hasColumn("summary", name) && !e.hasColumn(table, name)
		})
	})
}

// hasDensity reports whether a panel that names no kind can be the density plot
// that the protocol suggests.
func (e Results) hasDensity(p Panel) bool {
	first := p.Layer
	if len(p.Layers) > 0 {
		first = p.Layers[0]
		inherit(&first, p.Layer)
	}
	if first.Data != nil {
		return false
	}
	if first.Table != "" {
		return p.Z != "" || e.hasColumn(first.Table, "density")
	}
	return !e.onlyInSummary(first.Y, e.Protocol.Plot.Table)
}

// theoryLayers returns the default layers of a protocol that has a theory.
func (e Results) theoryLayers() []Layer {
	notStable := Filter{"stability": {engine.StringValue("unstable"), engine.StringValue("marginal")}}
	return []Layer{
		{Style: Style{Label: "simulation", Line: "none"}},
		{
			Table: e.Protocol.Plot.Theory, Y: []string{"density"}, Where: Filter{"state": e.FirstStates},
			Style: Style{Marker: "none"}, Styles: []StyleRule{{Where: notStable, Style: Style{Line: "dashed"}}},
		},
	}
}

// Over returns the style with its empty fields taken from base.
func (s Style) Over(base Style) Style {
	inherit(&s, base)
	return s
}

// inherit fills the unset fields of a struct from another. Filters are merged
// column by column.
func inherit[T any](child *T, parent T) {
	inheritFields(reflect.ValueOf(child).Elem(), reflect.ValueOf(parent))
}

func inheritFields(child, parent reflect.Value) {
	for i := range child.NumField() {
		field := child.Field(i)
		own, isFilter := field.Interface().(Filter)
		switch {
		case child.Type().Field(i).Anonymous:
			inheritFields(field, parent.Field(i))
		case field.IsZero():
			field.Set(parent.Field(i))
		case isFilter:
			merged := Filter{}
			maps.Copy(merged, parent.Field(i).Interface().(Filter))
			maps.Copy(merged, own)
			field.Set(reflect.ValueOf(merged))
		}
	}
}
