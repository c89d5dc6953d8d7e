package figure

import (
	"cmp"
	"image"
	"image/color"
	"math"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gklab/gklab/schemas/manifest"
)

const (
	gap        = vg.Length(4)
	tickLength = vg.Length(3.5)
	barWidth   = vg.Length(9)
)

var (
	grey     = color.RGBA{0x60, 0x60, 0x60, 0xff}
	hairline = draw.LineStyle{Color: color.Black, Width: 0.6}
)

// A panel is a plot area, which is the rectangle between two axes, and what is drawn in it.
type panel struct {
	title    string
	subtitle string // a smaller line under the title
	letter   string // such as (a)
	moment   string // of a snapshot, such as t = 20
	x, y     axis
	size     vg.Point // of the plot area
	aspect   float64  // preferred height over width; 0 for the usual

	density *density    // becomes picture, once the axes are settled
	picture image.Image // fills the plot area
	curves  []curve
	guides  []manifest.Guide
	marks   []mark
	empty   bool // it has no value to draw
	legend  legend
}

func newPanel(spec manifest.Panel) *panel {
	var marks []mark
	for _, m := range spec.Marks {
		marks = append(marks, mark{Mark: m})
	}
	return &panel{
		title:  spec.Title,
		x:      axis{label: spec.XLabel, log: isSet(spec.LogX), fixedLow: spec.XMin, fixedHigh: spec.XMax},
		y:      axis{label: spec.YLabel, log: isSet(spec.LogY), fixedLow: spec.YMin, fixedHigh: spec.YMax},
		guides: spec.Guides,
		marks:  marks,
		legend: legend{place: cmp.Or(spec.Legend, "auto")},
	}
}

func isSet(flag *bool) bool { return flag != nil && *flag }

// holdData makes the axes hold all that the panel draws.
func (p *panel) holdData() {
	for _, c := range p.curves {
		c.widen(&p.x, &p.y)
	}
	for _, m := range p.marks {
		p.x.include(m.X)
		p.y.include(m.Y)
	}
	p.empty = !p.y.seen
	// The arrow of a bound needs room beyond it.
	room := 0.09 * (p.y.high - p.y.low)
	for _, c := range p.curves {
		for _, b := range c.bounds {
			if spans(&p.x, &p.y, b.x, b.y) {
				p.y.includeScaled(p.y.scaled(b.y) + float64(b.side)*room)
			}
		}
	}
}

// arrange settles the ticks, the guides and the legend, which depend on the plot
// area's size.
func (p *panel) arrange() {
	p.x.settle(p.size.X)
	p.y.settle(p.size.Y * 1.25) // labels stack more closely than they stand in a row
	if p.density != nil {
		p.density.z.settle(p.size.Y)
	}
	for _, g := range p.guides {
		p.curves = append(p.curves, guideCurve(g, &p.x, &p.y))
	}
	p.legend.arrange(p)
}

// render completes a panel whose arrangement is final.
func (p *panel) render() {
	if p.density != nil {
		p.picture = p.density.render(&p.x, &p.y)
		p.curves = append([]curve{p.density.levelCurves()}, p.curves...)
	}
	p.placeMarks()
}

// filled reports whether a picture fills the plot area, or will.
func (p *panel) filled() bool { return p.picture != nil || p.density != nil }

// shows reports whether a pair of values lies in the plot area.
func (p *panel) shows(x, y float64) bool {
	inside := func(position float64) bool { return -1e-6 <= position && position <= 1+1e-6 }
	return inside(p.x.position(x)) && inside(p.y.position(y))
}

// locate returns where a pair of values lies relative to the plot area's lower left
// corner, and whether the axes can show it at all.
func (p *panel) locate(x, y float64) (vg.Point, bool) {
	const far = 1e6 // panels away; keeps clipping finite
	u, v := p.x.position(x), p.y.position(y)
	at := vg.Point{X: vg.Length(min(max(u, -far), far)) * p.size.X, Y: vg.Length(min(max(v, -far), far)) * p.size.Y}
	return at, !math.IsNaN(u) && !math.IsNaN(v)
}

type margins struct{ left, right, top, bottom vg.Length }

// tickRoom is the distance from the plot area to the tick labels. Ticks point out
// of a plot area that a picture fills, and into any other.
func (p *panel) tickRoom() vg.Length {
	if p.filled() {
		return tickLength + gap/2
	}
	return gap
}

// numbersBelow is the room that the ticks of x and their numbers take.
func (p *panel) numbersBelow() vg.Length {
	switch {
	case p.x.hideNumbers && p.filled():
		return tickLength
	case p.x.hideNumbers:
		return 0
	case p.x.crowded(p.size.X):
		return p.tickRoom() + p.x.widestTick()
	}
	return p.tickRoom() + smallSize
}

func (p *panel) subtitleRoom() vg.Length {
	if p.subtitle == "" {
		return 0
	}
	return smallSize + gap/2
}

// hasBar reports whether the panel has a colour bar of its own.
func (p *panel) hasBar() bool { return p.density != nil && !p.density.z.hideLabel }

// margins returns the room that the panel needs around its plot area.
func (p *panel) margins() margins {
	m := margins{
		left:   p.y.widestTick() + p.tickRoom(),
		right:  max(gap, min(p.x.widestTick()/2, 20)),
		top:    smallSize / 2,
		bottom: p.numbersBelow(),
	}
	if !p.y.hideLabel {
		m.left += labelSize + gap
	}
	if !p.x.hideLabel {
		m.bottom += labelSize + gap
	}
	if p.title != "" || p.letter != "" {
		m.top = labelSize + 1.5*gap
	}
	m.top += p.subtitleRoom()
	if p.hasBar() {
		m.right = p.density.barRoom()
	}
	if p.legend.place == "outside" {
		m.right += p.legend.size.X
		m.bottom = max(m.bottom, p.legend.size.Y-p.size.Y)
	}
	return m
}

// paint draws the panel with its plot area at c's rectangle.
func (p *panel) paint(c draw.Canvas) {
	if p.picture != nil {
		c.DrawImage(c.Rectangle, p.picture)
	}
	for _, curve := range p.curves {
		curve.paintBand(c, p)
	}
	for _, curve := range p.curves {
		curve.paint(c, p)
	}
	for _, a := range p.arrows() {
		a.curve.paintArrow(c, a.at.Add(c.Min), a.side)
	}
	for _, m := range p.marks {
		p.paintMark(c, m)
	}
	if p.empty {
		label{text: "no values to draw", size: labelSize, align: 0.5}.paint(c, c.Center(), grey)
	}
	p.paintAxes(c)
	if p.hasBar() {
		p.density.paintBar(c)
	}
	p.legend.paint(c)
}

func (p *panel) paintAxes(c draw.Canvas) {
	m, room := p.margins(), p.tickRoom()
	turned := p.x.crowded(p.size.X)
	path := c.Rectangle.Path()
	// addTick marks one side, and the opposite one if ticks point inward.
	addTick := func(t tick, near, far, inward vg.Point) {
		inward = inward.Scale(tickLength)
		if t.label == "" {
			inward = inward.Scale(0.5)
		}
		if p.picture != nil {
			addLine(&path, near, near.Sub(inward))
			return
		}
		addLine(&path, near, near.Add(inward))
		addLine(&path, far, far.Sub(inward))
	}
	for _, t := range p.x.ticks {
		x := c.X(p.x.position(t.value))
		addTick(t, vg.Point{X: x, Y: c.Min.Y}, vg.Point{X: x, Y: c.Max.Y}, vg.Point{Y: 1})
		if turned {
			label{text: p.x.number(t), size: smallSize, align: 1, turned: true}.paint(c, vg.Point{X: x, Y: c.Min.Y - room}, color.Black)
		} else {
			label{text: p.x.number(t), size: smallSize, align: 0.5}.paint(c, vg.Point{X: x, Y: c.Min.Y - room - smallSize/2}, color.Black)
		}
	}
	for _, t := range p.y.ticks {
		y := c.Y(p.y.position(t.value))
		addTick(t, vg.Point{X: c.Min.X, Y: y}, vg.Point{X: c.Max.X, Y: y}, vg.Point{X: 1})
		label{text: p.y.number(t), size: smallSize, align: 1}.paint(c, vg.Point{X: c.Min.X - room, Y: y}, color.Black)
	}
	c.SetLineStyle(hairline)
	c.Stroke(path)

	centre, below, above := c.Center(), p.numbersBelow()+gap+labelSize/2, c.Max.Y+p.subtitleRoom()+gap+labelSize/2
	text := func(s string, length vg.Length, turned bool, x, y vg.Length) {
		label{text: s, size: labelSize, align: 0.5, turned: turned}.within(length).paint(c, vg.Point{X: x, Y: y}, color.Black)
	}
	title := label{text: p.title, size: labelSize, align: 0.5}.within(p.size.X)
	titleX := centre.X
	if p.letter != "" {
		letter := label{text: p.letter, size: labelSize}
		letter.paint(c, vg.Point{X: c.Min.X, Y: above}, color.Black)
		taken := letter.width() + gap
		title = title.within(p.size.X - taken)
		titleX = max(titleX, c.Min.X+taken+title.width()/2)
	}
	title.paint(c, vg.Point{X: titleX, Y: above}, color.Black)
	label{text: p.subtitle, size: smallSize, align: 0.5}.within(p.size.X).paint(c, vg.Point{X: centre.X, Y: c.Max.Y + gap/2 + smallSize/2}, color.Black)
	text(p.x.name(), p.size.X, false, centre.X, c.Min.Y-below)
	text(p.y.name(), p.size.Y+2*gap, true, c.Min.X-m.left+labelSize/2, centre.Y)
}

func addLine(path *vg.Path, points ...vg.Point) {
	for i, at := range points {
		if i == 0 {
			path.Move(at)
		} else {
			path.Line(at)
		}
	}
}

func fillBox(c vg.Canvas, box vg.Rectangle, ink color.Color) {
	c.SetColor(ink)
	c.Fill(box.Path())
}
