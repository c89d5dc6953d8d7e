// Package figure draws an experiment's tables as its manifest's plot block
// describes them, in PNG, SVG and PDF. It knows five kinds of panel (curves,
// distributions of samples, density plots, space-time diagrams and snapshots of a sheet)
// and no experiment.
//
// Drawing has two steps. The tables become panels, which hold plain numbers
// and images; then the panels are laid out and painted on a gonum/plot canvas,
// once for each format. The same tables always give the same bytes.
package figure

import (
	"cmp"
	"context"
	"fmt"
	"image/color"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/schemas/manifest"
)

const (
	maxPanels       = 24 // that one panel of the manifest expands into
	maxFigurePanels = 64
	pagePadding     = vg.Length(5)
)

// A Figure is a grid of panels, ready to be saved.
type Figure struct {
	heading string
	panels  []*panel
	columns int
	key     []keyEntry
	notes   []string // what had to be left out, or is not exact
	// messages are for the person who draws the figure, and are not part of it.
	messages []string

	magnification vg.Length // from the layout to the paper
	width         vg.Length // of the page in the layout, or 0 for what the panels take
}

// Write draws the figure of the result in dir, and saves it there as
// figure.png, figure.svg and figure.pdf. Its messages go to log.
func Write(ctx context.Context, dir string, e *manifest.Experiment, log io.Writer) error {
	f, err := Draw(ctx, &store.Result{Dir: dir, Experiment: e})
	if err != nil {
		return err
	}
	f.PrintMessages(log)
	return f.SaveAll(filepath.Join(dir, "figure"))
}

// PrintMessages writes the warnings about the drawing, and the notes if the manifest
// keeps them out of the figure. The writer may be nil.
func (f *Figure) PrintMessages(w io.Writer) {
	if w == nil {
		return
	}
	for _, message := range f.messages {
		fmt.Fprintln(w, message)
	}
}

// A builder turns the panels of a manifest into those of a Figure.
type builder struct {
	*Figure
	e      *manifest.Experiment
	plot   manifest.Plot
	source *query.Source
	inks   map[string]color.RGBA // of the states in the key

	snapshots []int // how many panels each history of a sheet has become

	additions []Addition
	placed    map[int]bool  // the additions that some panel shows
	misfits   map[int]error // why the first panel could not show an addition
	shown     map[*manifest.Data]*shownRows
}

// Draw makes the figure that a result's manifest describes, with any additions.
func Draw(ctx context.Context, r *store.Result, additions ...Addition) (*Figure, error) {
	e := r.Experiment
	b := newBuilder(e)
	b.source = query.Open(ctx, r)
	defer b.source.Close()
	b.additions, b.placed, b.misfits = additions, map[int]bool{}, map[int]error{}
	b.shown = map[*manifest.Data]*shownRows{}
	for _, added := range additions {
		b.shown[added.Data] = &shownRows{drawn: map[engine.Value]bool{}}
	}
	b.heading = cmp.Or(b.plot.Heading, e.Title)
	if b.heading == "none" {
		b.heading = ""
	}
	if r.Partial != "" {
		b.heading = strings.TrimSpace(b.heading + " [PARTIAL]")
		b.note("Partial result: " + r.Partial + ".")
	}
	added, err := b.addSinglePoint(r.Omits("samples"))
	if err != nil {
		return nil, fmt.Errorf("drawing the figure: %w", err)
	}
	if added {
		return b.finish()
	}
	add := b.addPanels
	if e.Plot == nil && b.isSearch() {
		add = b.addSearches
	}
	if err := add(); err != nil {
		return nil, fmt.Errorf("drawing the figure: %w", err)
	}
	if err := b.checkAdditions(); err != nil {
		return nil, err
	}
	return b.finish()
}

// addPanels adds the panels of the manifest's plot, or the default ones.
func (b *builder) addPanels() error {
	specs := b.e.Panels()
	if b.e.Plot == nil && len(specs) > 1 {
		b.plot.Columns = len(specs)
	}
	for _, spec := range specs {
		if len(b.panels) >= maxFigurePanels {
			b.note("The figure is full; the panels that would follow are not shown.")
			break
		}
		add := b.addCharts
		if spec.Kind == "spacetime" || spec.Kind == "snapshots" {
			add = b.addDiagrams
		} else if isDistribution(spec.Kind) {
			add = b.addDistributions
		}
		if err := add(spec); err != nil {
			return err
		}
	}
	return nil
}

func newBuilder(e *manifest.Experiment) *builder {
	b := &builder{Figure: &Figure{}, e: e, inks: map[string]color.RGBA{}}
	if e.Plot != nil {
		b.plot = *e.Plot
	}
	return b
}

// note adds a line under the figure, unless it is there already.
func (b *builder) note(text string) {
	if !slices.Contains(b.notes, text) {
		b.notes = append(b.notes, text)
	}
}

// warn adds a message about something that the figure does not show well.
func (b *builder) warn(format string, args ...any) {
	b.messages = append(b.messages, "warning: "+fmt.Sprintf(format, args...))
}

// leftOut notes that only some of a panel's repetitions are drawn.
func (b *builder) leftOut(shown int, things string) {
	b.note(fmt.Sprintf("Only the first %d %s are shown; choose others with the plot key where.", shown, things))
}

func (b *builder) tooManyCurves() {
	b.note("Too many curves to show them all; choose some with the plot keys where and series.")
}

// A page is where everything goes; positions are measured from the top left.
type page struct {
	size    vg.Point
	heading []string
	corners []vg.Point   // top left of each panel's plot area
	key     [][]keyEntry // in rows
	footer  vg.Length    // top of the key and the notes
	notes   []string
}

func (f *Figure) layOut() page {
	rows := (len(f.panels) + f.columns - 1) / f.columns
	left, right := make([]vg.Length, f.columns), make([]vg.Length, f.columns)
	top, bottom := make([]vg.Length, rows), make([]vg.Length, rows)
	for i, p := range f.panels {
		row, column := i/f.columns, i%f.columns
		m := p.margins()
		left[column], right[column] = max(left[column], m.left), max(right[column], p.size.X+m.right)
		top[row], bottom[row] = max(top[row], m.top), max(bottom[row], p.size.Y+m.bottom)
	}
	var pg page
	xs, ys := make([]vg.Length, f.columns), make([]vg.Length, rows)
	pg.size.X = pagePadding
	for c := range xs {
		xs[c] = pg.size.X + left[c]
		pg.size.X = xs[c] + right[c] + pagePadding
	}
	if f.width > 0 {
		for c := range xs {
			xs[c] += (f.width - pg.size.X) / 2
		}
		pg.size.X = f.width
	}
	inner := pg.size.X - 2*pagePadding
	pg.heading = wrap(f.heading, headingSize, inner)
	pg.size.Y = pagePadding + vg.Length(len(pg.heading))*headingSize*lineSpacing
	for r := range ys {
		ys[r] = pg.size.Y + top[r]
		pg.size.Y = ys[r] + bottom[r] + pagePadding
	}
	for i := range f.panels {
		pg.corners = append(pg.corners, vg.Point{X: xs[i%f.columns], Y: ys[i/f.columns]})
	}
	pg.footer, pg.key = pg.size.Y, keyRows(f.key, inner)
	for _, note := range f.notes {
		pg.notes = append(pg.notes, wrap(note, smallSize, inner)...)
	}
	pg.size.Y += vg.Length(len(pg.key)+len(pg.notes)) * smallSize * lineSpacing
	return pg
}

// paperSize returns the size of a page as it is printed.
func (f *Figure) paperSize(pg page) vg.Point { return pg.size.Scale(f.magnification) }

func (f *Figure) paint(paper vg.Canvas, pg page) {
	canvas := magnified{paper, f.magnification}
	c := draw.NewCanvas(canvas, pg.size.X, pg.size.Y)
	centre := pg.size.X / 2
	for i, line := range pg.heading {
		y := pg.size.Y - pagePadding - (vg.Length(i)*lineSpacing+0.5)*headingSize
		label{text: line, size: headingSize, align: 0.5}.paint(c, vg.Point{X: centre, Y: y}, color.Black)
	}
	for i, p := range f.panels {
		corner := vg.Point{X: pg.corners[i].X, Y: pg.size.Y - pg.corners[i].Y - p.size.Y}
		p.paint(draw.Canvas{Canvas: canvas, Rectangle: vg.Rectangle{Min: corner, Max: corner.Add(p.size)}})
	}
	at := vg.Point{X: centre, Y: pg.size.Y - pg.footer - smallSize/2}
	for _, row := range pg.key {
		paintKey(c, row, at)
		at.Y -= smallSize * lineSpacing
	}
	for _, note := range pg.notes {
		label{text: note, size: smallSize, align: 0.5}.paint(c, at, grey)
		at.Y -= smallSize * lineSpacing
	}
}
