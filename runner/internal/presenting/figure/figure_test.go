package figure

import (
	"bytes"
	"encoding/xml"
	"errors"
	"fmt"
	"image"
	"image/color"
	"image/png"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/plot/vg"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/runner/internal/storing/table"
	"github.com/gklab/gklab/schemas/manifest"
)

const (
	flips     = "protocol: flip\nmodel: gkl4\ninitial: {uniform: right}\nsamples: 8\n"
	histories = "protocol: spacetime\nmodel: gkl4\nsamples: 2\n"
	histogram = "protocol: stationary\nmodel: gkl4\ninitial: {uniform: right}\nmeasurements: 2000\nsamples: 1\n"
)

func must(t testing.TB, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// simulate runs a manifest and stores its tables in a new folder.
func simulate(t testing.TB, keys string) (string, *manifest.Experiment) {
	t.Helper()
	e, err := manifest.Parse("m.yaml", []byte("version: 1\nname: m\nseed: 1\n"+keys), manifest.Options{})
	must(t, err)
	files := make([]bytes.Buffer, len(e.Protocol.Tables))
	writers := make([]*table.Writer, len(files))
	for i := range files {
		writers[i], err = table.NewWriter(&files[i], e, i, nil)
		must(t, err)
	}
	for _, p := range e.Points {
		for _, w := range writers {
			w.Point(&p)
		}
		reducer := p.Sim.NewReducer(func(table int, row []engine.Value) { writers[table].Append(row) })
		for sample := range p.Samples {
			must(t, reducer.Add(sample, p.Sim.Sample(sample)))
		}
		reducer.Finish()
	}
	dir := t.TempDir()
	for i, w := range writers {
		_, _, err := w.Close()
		must(t, err)
		must(t, os.WriteFile(filepath.Join(dir, e.Protocol.Tables[i].Name+".parquet"), files[i].Bytes(), 0o666))
	}
	return dir, e
}

func drawn(t testing.TB, keys string) *Figure {
	t.Helper()
	dir, e := simulate(t, keys)
	f, err := Draw(t.Context(), &store.Result{Dir: dir, Experiment: e})
	must(t, err)
	return f
}

func TestABarSpansAStep(t *testing.T) {
	// The performance is about 0.82 ± 0.04.
	f := drawn(t, "protocol: classify\nmodel: gkl2\nparams: {L: 49}\ninitial: {random: {0: 1, 1: 1}}\nsamples: 100\n"+
		"plot: {y: [performance, round(100 * performance), floor(performance / 0.6)]}")
	curves := f.panels[0].curves
	plain, rounded, far := curves[0].data[0], curves[1].data[0], curves[2].data[0]
	if miss := rounded.se - 100*plain.se; miss < -1 || miss > 1 || far.se != 0 {
		t.Errorf("%+v is %+v when rounded, and %+v far from a step", plain, rounded, far)
	}
}

// texts parses the figure's SVG and returns the content of its text elements.
func texts(t *testing.T, f *Figure) []string {
	t.Helper()
	var svg bytes.Buffer
	must(t, f.WriteSVG(&svg))
	if strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), "Inf") {
		t.Error("the SVG holds a number that is not finite")
	}
	var found []string
	for decoder := xml.NewDecoder(&svg); ; {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return found
		}
		must(t, err)
		if start, ok := token.(xml.StartElement); ok && start.Name.Local == "text" {
			found = append(found, "")
			must(t, decoder.DecodeElement(&found[len(found)-1], &start))
		}
	}
}

func TestWhatIsShown(t *testing.T) {
	const sweep = flips + "params: {L: [8, 12], alpha: [0.2, 0.25, 0.5]}\n"
	for name, c := range map[string]struct {
		keys           string
		panels, curves int // curves of the first panel
		texts          []string
	}{
		"default":      {sweep, 1, 2, []string{"α", "τ", "L = 8", "L = 12"}},
		"one point":    {flips + "params: {L: 8, alpha: 0.2}", 1, 1, []string{"gkl4"}},
		"many samples": {strings.Replace(flips, "samples:", "x-samples:", 1) + "params: {L: 4, alpha: 0.9}\nsamples: 10001", 1, 1, []string{"Only the first 10000 samples are shown; a plot block shows all."}},
		"close values": {flips + "params: {L: [8, 12], alpha: [0.6447001, 0.6447002, 2/3]}\nplot: {x: L}", 1, 3, []string{"α = 0.6447001", "α = 0.6447002", "α = 0.666667"}},
		"derived":      {flips + "params: {L: [8, 12], u: [1, 2, 3], alpha: u/L}", 1, 2, []string{"u", "L = 8"}},
		"ratio":        {flips + "params: {L: [8, 12], k: [2, 3], alpha: k/L}\nplot: {x: k/L, series: L}", 1, 2, []string{"k/L"}},
		"panel_by":     {sweep + "plot: {panel_by: L, x: 1/alpha}", 2, 1, []string{"L = 12", "1/α"}},
		"filter":       {sweep + "plot: {where: {alpha: ..0.3}, x: L, names: {alpha: noise}}", 1, 2, []string{"noise = 0.25"}},
		"no rows":      {sweep + "plot: {where: {L: 9}, panel_by: alpha}", 1, 0, []string{"no values to draw"}},
		"all zero":     {sweep + "plot: {y: n_censored, log_y: true}", 1, 2, []string{"no values to draw"}},
		"all null":     {flips + "params: {L: 50, alpha: [0.01, 0.02]}\nmax_steps: 1\nplot: {y: tau_se/0}", 1, 1, []string{"no values to draw"}},
		"constant":     {sweep + "plot: {y: samples, y_min: 100}", 1, 2, []string{"samples"}},
		"extremes":     {sweep + "plot: {y: [tau * 1e290, tau * 1e-300], log_y: true, guides: {y: exp(1000/x)}}", 1, 5, nil},
		"many":         {flips + "params: {L: [4, 5], alpha: {from: 0.3, to: 0.99, step: 0.01}}\nplot: {x: L}", 1, 70, []string{"α = 0.3", "α = 0.99", "and 39 between"}},
		"layers":       {sweep + "plot: {where: {L: 8}, layers: [{label: mean}, {table: samples, y: steps, label: each}], guides: {x: 0.3, label: here}}", 1, 3, []string{"mean", "each", "here"}},
		"categories":   {strings.Replace(flips, "gkl4", "[gkl4, gkl2]", 1) + "params: {L: 8, alpha: 0.3}", 1, 1, []string{"gkl4", "gkl2"}},
		"theory":       {strings.Replace(histogram, "stationary", "meanfield", 1) + "params: {L: 20, alpha: [0.05, 0.06]}", 1, 7, []string{"simulation", "pair, stable", "single-cell, unstable"}},
		"histograms":   {histogram + "params: {L: 20, alpha: [0.1, 0.2]}", 1, 2, []string{"α = 0.1", "fraction"}},
		"density":      {histogram + "params: {L: [20, 30], alpha: {from: 0.02, to: 0.2, step: 0.02}}\nplot: {levels: 1, marks: {x: 0.1, y: 0.5, label: A}}", 2, 1, []string{"L = 30", "density", "A"}},
		"one strip":    {histogram + "params: {L: 20, alpha: 0.1}\nplot: {kind: density, x: alpha, levels: 1}", 1, 1, []string{"density"}},
		"diagrams":     {histories + "initial: {uniform: up}\nsteps: 3\nparams: {L: [1, 9]}", 2, 0, []string{"L = 9", "→ right", "↓ down"}},
		"samples":      {histories + "initial: {uniform: up}\nsteps: 3\nparams: {L: 9}\nplot: {panel_by: sample}", 2, 0, []string{"sample = 1"}},
		"as lines":     {histogram + "params: {L: [20, 30], alpha: [0.1, 0.2]}\nplot: {x: alpha, y: majority_density, series: L}", 1, 2, []string{"L = 30", "majority density"}},
		"too many":     {histories + "initial: {uniform: up}\nsteps: 3\nparams: {L: {from: 1, to: 30, step: 1}}\nplot: {width: 3}", maxPanels, 0, []string{"L = 24"}},
	} {
		t.Run(name, func(t *testing.T) {
			f := drawn(t, c.keys)
			if len(f.panels) != c.panels || len(f.panels[0].curves) != c.curves {
				t.Errorf("%d panels and %d curves, want %d and %d", len(f.panels), len(f.panels[0].curves), c.panels, c.curves)
			}
			found := texts(t, f)
			for _, want := range c.texts {
				if !slices.Contains(found, want) {
					t.Errorf("%q is not among %q", want, found)
				}
			}
			must(t, f.SaveAll(filepath.Join(t.TempDir(), "figure")))
		})
	}
}

func TestCurvesHoldTheTable(t *testing.T) {
	dir, e := simulate(t, flips+"params: {L: 8, alpha: [0.2, 0.5]}\nplot: {x: 1/alpha, y: tau / 2, styles: {where: {L: 8}, line: dashed}}")
	f, err := Draw(t.Context(), &store.Result{Dir: dir, Experiment: e})
	must(t, err)
	summary, err := table.Read(filepath.Join(dir, "summary.parquet"))
	must(t, err)
	c, row := f.panels[0].curves[0], summary.Rows[0]
	got, se := c.data[1], row[summary.Index("tau_se")].Float/2
	if got.x != 5 || got.y != row[summary.Index("tau")].Float/2 || got.se < 0.999*se || got.se > 1.001*se || c.Line != "dashed" {
		t.Errorf("the curve is %+v, and the row %v", c, row)
	}
}

func TestLabelsStayText(t *testing.T) {
	const label = `α → <b>&"$x" (é) 漢 😀`
	f := drawn(t, flips+fmt.Sprintf("params: {L: 8, alpha: 0.3}\ntitle: \"a\\tb\"\nplot: {x_label: %q, title: 'N_{↑}'}", label))
	if found := texts(t, f); !slices.Contains(found, label) || !slices.Contains(found, "↑") || !slices.Contains(found, "a b") {
		t.Errorf("the SVG's texts are %q", found)
	}
	path := filepath.Join(t.TempDir(), "figure.pdf")
	must(t, f.Save(path))
	if _, err := exec.LookPath("pdftotext"); err != nil {
		t.Skip("pdftotext is not installed")
	}
	text, err := exec.Command("pdftotext", "-enc", "UTF-8", path, "-").Output()
	must(t, err)
	if want := `α → <b>&"$x" (é) □ □`; !strings.Contains(string(text), want) {
		t.Errorf("the PDF's text lacks %q:\n%s", want, text)
	}
}

func TestSameTablesGiveSameBytes(t *testing.T) {
	dir, e := simulate(t, histogram+"params: {L: [20, 21], alpha: {from: 0.02, to: 0.2, step: 0.02}}\nplot: {levels: [0.5, 2]}")
	first := map[string][]byte{}
	for range 4 {
		must(t, Write(t.Context(), dir, e, nil))
		for extension := range encoders {
			data, err := os.ReadFile(filepath.Join(dir, "figure"+extension))
			must(t, err)
			if first[extension] != nil && !bytes.Equal(data, first[extension]) {
				t.Fatalf("figure%s changed", extension)
			}
			first[extension] = data
		}
	}
}

// The PNG shows each cell in the paper's colour, in the right place, with time flowing down.
func TestDiagramPixels(t *testing.T) {
	f := drawn(t, histories+"params: {L: 4}\nsteps: 1\ninitial: {pattern: [right, left, up, down]}")
	var file bytes.Buffer
	must(t, f.writePNG(&file))
	img, err := png.Decode(&file)
	must(t, err)
	corner, size := f.layOut().corners[0], f.panels[0].size
	// The second row follows from Table I of the paper.
	for row, colours := range [][]string{{"yellow", "purple", "white", "black"}, {"yellow", "black", "white", "white"}} {
		for cell, name := range colours {
			//lint:ignore SA1019 it is deprecated only outside gklab
			want, _ := manifest.ParseColor(name)
			for _, within := range []vg.Length{0.05, 0.95} { // crisp up to the edges
				x, y := corner.X+size.X*(vg.Length(cell)+within)/4, corner.Y+size.Y*(vg.Length(row)+within)/2
				if got := color.RGBAModel.Convert(img.At(int(x.Dots(dotsPerInch)), int(y.Dots(dotsPerInch)))); got != want {
					t.Errorf("row %d, cell %d is %v, want %s", row, cell, got, name)
				}
			}
		}
	}
}

func TestHugeDiagramIsAveraged(t *testing.T) {
	row := bytes.Repeat([]byte{0, 1}, 50*averagedSide)
	img := History{Rows: [][]uint8{row, row}}.image(len(row), color.Palette{white, color.RGBA{A: 0xff}, grey})
	if img.Bounds() != image.Rect(0, 0, averagedSide, 2) || img.At(7, 1) != (color.RGBA{127, 127, 127, 0xff}) {
		t.Errorf("bounds %v, pixel %v", img.Bounds(), img.At(7, 1))
	}
}

func BenchmarkWrite(b *testing.B) {
	dir, e := simulate(b, flips+"params: {L: [8, 12], alpha: [0.2, 0.25, 0.5]}")
	for b.Loop() {
		must(b, Write(b.Context(), dir, e, nil))
	}
}
