package figure

import (
	"cmp"
	"errors"
	"image"
	"image/color"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/manifest"
)

// A diagram has a pixel for each cell, up to maxCells and maxSide. Beyond them
// its cells are averaged into at most averagedSide pixels each way.
const (
	maxCells     = 1 << 20
	maxSide      = 4096
	averagedSide = 800
)

var arrows = map[string]string{"right": "→", "left": "←", "up": "↑", "down": "↓"}

// A History is a stretch of one sample's space-time diagram.
type History struct {
	States []string
	X, T   int64     // the first cell and the first step
	Rows   [][]uint8 // indexes into States
}

// DrawHistory makes a figure of one diagram, in the colours of e's plot block.
func DrawHistory(e *manifest.Experiment, heading, title string, h History) *Figure {
	b := newBuilder(e)
	b.heading, b.plot = heading, manifest.Plot{Width: 12, Names: b.plot.Names, Colors: b.plot.Colors}
	b.addDiagram(newPanel(manifest.Panel{Title: title}), h)
	f, _ := b.finish() // only a total width can make it fail
	return f
}

// addDiagrams adds a diagram, or a row of snapshots, for each point that the manifest's
// panel selects. It shows the point's first sample, or every one if panel_by names sample.
func (b *builder) addDiagrams(spec manifest.Panel) error {
	type found struct {
		History
		point, sample int64
		panels        []*panel
	}
	var (
		diagrams []*found
		passes   func([]engine.Value) bool
		at       = map[string]int{}

		iPoint, iSample, iT, iX, iState int
	)
	// A diagram becomes a picture as soon as it is complete, so that only one is held.
	paintLast := func() {
		if len(diagrams) == 0 {
			return
		}
		d, before := diagrams[len(diagrams)-1], len(b.panels)
		b.keyStates(d.point, d.States[0])
		if spec.Kind == "spacetime" {
			b.addDiagram(newPanel(spec), d.History)
		} else {
			b.addSheet(spec, int(d.point), d.History)
		}
		d.panels, d.Rows = slices.Clone(b.panels[before:]), nil
	}
	limit, things := maxPanels, "panels"
	if spec.Kind == "snapshots" {
		limit, things = min(maxPanels, maxFigurePanels/cmp.Or(len(spec.Times), defaultSnapshots)), "histories"
	}
	errEnough := errors.New("the rows that follow are not needed")
	everySample := slices.Contains(spec.PanelBy, "sample")
	// Rows come in order of point, sample, t and x.
	err := b.source.Scan(spec.Layers[0].Table, func(columns []engine.Column, row []engine.Value) error {
		if passes == nil {
			passes = spec.Layers[0].Where.Test(columns)
			for i, c := range columns {
				at[c.Name] = i
			}
			iPoint, iSample, iT, iX, iState = at["point"], at["sample"], at["t"], at["x"], at["state"]
		}
		if !passes(row) {
			return nil
		}
		point, sample := row[iPoint].Int, row[iSample].Int
		if n := len(diagrams); n == 0 || diagrams[n-1].point != point || everySample && diagrams[n-1].sample != sample {
			if n == limit {
				b.leftOut(limit, things)
				return errEnough
			}
			paintLast()
			diagrams = append(diagrams, &found{History{X: row[iX].Int, T: row[iT].Int}, point, sample, nil})
		}
		if d := diagrams[len(diagrams)-1]; d.sample == sample {
			d.set(row[iT].Int, row[iX].Int, row[iState].Str)
		} else if int(point) == len(b.e.Points)-1 {
			return errEnough
		}
		return nil
	})
	if err != nil && !errors.Is(err, errEnough) {
		return err
	}
	if len(diagrams) == 0 {
		b.panels = append(b.panels, newPanel(spec))
		return nil
	}
	paintLast()
	summary, err := b.source.Summary()
	if err != nil {
		return err
	}
	shown := manifest.Filter{}
	for _, d := range diagrams {
		shown["point"] = append(shown["point"], engine.IntValue(d.point))
	}
	summary = summary.Where(shown)
	titleColumns := spec.PanelBy
	if titleColumns == nil {
		titleColumns = b.seriesColumns(summary, "")
	}
	for _, d := range diagrams {
		own := summary.Where(manifest.Filter{"point": {engine.IntValue(d.point)}})
		caption := b.caption(titleColumns, func(column string) engine.Value {
			if column == "sample" || own.Len() == 0 {
				return engine.IntValue(d.sample)
			}
			return own.Value(0, column)
		})
		for _, p := range d.panels {
			p.title = join(spec.Title, caption, p.moment)
		}
		if b.isSearch() && own.Len() > 0 {
			d.panels[0].subtitle = ruleOf(own)
		}
	}
	return nil
}

// keyStates puts all the states of a point's model in the key, in their order, unless
// the diagram shows something else, of which one is given.
func (b *builder) keyStates(point int64, shown string) {
	if int(point) < len(b.e.Points) {
		if states := b.e.Points[point].Sim.Spec().Model.States(); slices.Contains(states, shown) {
			b.palette(states)
		}
	}
}

// absent marks a cell that a filter left out.
const absent = 255

// set records a cell. Cells must come in order of t, then x.
func (h *History) set(t, x int64, state string) {
	if t < h.T || x < h.X {
		return
	}
	code := slices.Index(h.States, state)
	if code < 0 {
		code, h.States = len(h.States), append(h.States, state)
	}
	for int64(len(h.Rows)) <= t-h.T {
		h.Rows = append(h.Rows, nil)
	}
	row := &h.Rows[t-h.T]
	for int64(len(*row)) <= x-h.X {
		*row = append(*row, absent)
	}
	(*row)[x-h.X] = uint8(code)
}

// palette returns the colours of states, and adds new ones to the figure's key.
func (b *builder) palette(states []string) color.Palette {
	var palette color.Palette
	for _, state := range states {
		if _, known := b.inks[state]; !known {
			//lint:ignore SA1019 it is deprecated only outside gklab
			ink, _ := manifest.ParseColor(cmp.Or(b.plot.Colors[state], stateColors[state], otherStateColors[len(b.inks)%len(otherStateColors)]))
			name := b.text(state)
			if digit, ok := b.digit(state); ok {
				name = digit
			} else if arrow, ok := arrows[name]; ok {
				name = arrow + " " + name
			}
			b.inks[state] = ink
			b.key = append(b.key, colorEntry(name, ink))
		}
		palette = append(palette, b.inks[state])
	}
	return palette
}

func (b *builder) addDiagram(p *panel, h History) {
	width := 1
	for _, row := range h.Rows {
		width = max(width, len(row))
	}
	p.x = axis{label: cmp.Or(p.x.label, "cell"), whole: true, tight: true}
	p.y = axis{label: cmp.Or(p.y.label, "time"), whole: true, tight: true, downward: true}
	p.x.include(float64(h.X) - 0.5)
	p.x.include(float64(h.X) + float64(width) - 0.5)
	p.y.include(float64(h.T) - 0.5)
	p.y.include(float64(h.T) + float64(len(h.Rows)) - 0.5)
	p.aspect = min(max(float64(len(h.Rows))/float64(width), 0.3), 1.6)
	p.picture = h.image(width, append(b.palette(h.States), color.RGBA{0xdd, 0xdd, 0xdd, 0xff}))
	b.panels = append(b.panels, p)
}

// image has a pixel for each cell, or for each block of cells of a diagram too
// large for that. The palette's last colour is that of absent cells.
func (h History) image(width int, palette color.Palette) image.Image {
	last := uint8(len(palette) - 1)
	code := func(t, x int) uint8 {
		if x >= len(h.Rows[t]) {
			return last
		}
		return min(h.Rows[t][x], last)
	}
	height := len(h.Rows)
	if max(width, height) <= maxSide && width*height <= maxCells {
		img := image.NewPaletted(image.Rect(0, 0, width, height), palette)
		for i := range img.Pix {
			img.Pix[i] = code(i/width, i%width)
		}
		return img
	}
	bounds := image.Rect(0, 0, min(width, averagedSide), min(height, averagedSide))
	img := image.NewRGBA(bounds)
	for py := range bounds.Dy() {
		for px := range bounds.Dx() {
			var r, g, b, n int
			for t := py * height / bounds.Dy(); t < (py+1)*height/bounds.Dy(); t++ {
				for x := px * width / bounds.Dx(); x < (px+1)*width/bounds.Dx(); x++ {
					ink := palette[code(t, x)].(color.RGBA)
					r, g, b, n = r+int(ink.R), g+int(ink.G), b+int(ink.B), n+1
				}
			}
			img.SetRGBA(px, py, color.RGBA{uint8(r / n), uint8(g / n), uint8(b / n), 0xff})
		}
	}
	return img
}
