package figure

import (
	"fmt"
	"slices"
	"strings"
	"testing"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/storing/store"
)

const (
	randomBits = "initial: {random: {0: 1, 1: 1}}\n"
	searches   = "protocol: search\neffort: 1e5\nrings: 200\nmax_steps: 20\n" + randomBits
)

func TestTheFigureOfASearchMarksItsWinner(t *testing.T) {
	dir, e := simulate(t, searches+"model: {radius: 2}\nparams: {L: [9, 11]}\nsamples: 4")
	f, err := Draw(t.Context(), &store.Result{Dir: dir, Experiment: e})
	must(t, err)
	for i, p := range e.Points {
		result, err := p.Sim.Run(t.Context(), p.Samples)
		must(t, err)
		want := result.Summary
		curves, history := f.panels[2*i].curves, f.panels[2*i+1]
		best := curves[len(curves)-1]
		if len(curves) != 4 || best.Label != fmt.Sprintf("search %d, the best", want.Value("search").Int) ||
			best.data[len(best.data)-1].y != want.Float("performance") {
			t.Errorf("point %d has %d curves, and the one on top is %+v", i, len(curves), best)
		}
		if !slices.Contains(texts(t, f), history.subtitle) || history.subtitle != "rule "+want.Value("rule").Str {
			t.Errorf("the history of point %d is of %q", i, history.subtitle)
		}
	}
}

func TestDefaultPanels(t *testing.T) {
	for keys, want := range map[string]string{
		searches + "model: {radius: 1}\nparams: {L: [5, 7, 9, 11, 13]}\nsamples: 1":         "performance time time time time time",
		searches + "model: {offsets: [-width, 0, 1]}\nparams: {L: 9, width: 3}\nsamples: 1": "performance row row row row row",
		histogram + "moments: true\nparams: {L: [10, 20], alpha: [0.1, 0.2]}":               `$\langle |m| \rangle$ susceptibility Binder cumulant`,
	} {
		var labels []string
		for _, p := range drawn(t, keys).panels {
			labels = append(labels, p.y.label)
		}
		if got := strings.Join(labels, " "); got != want {
			t.Errorf("%s\ngot  %s\nwant %s", keys, got, want)
		}
	}
}

func TestASurveyNamesItsBestRule(t *testing.T) {
	var list []string
	for n := 160; n < 200; n++ {
		list = append(list, fmt.Sprintf("{elementary: %d}", n))
	}
	for _, c := range []struct {
		keys, tick string
		column     int // that names a rule
	}{
		{"model: [" + strings.Join(list, ", ") + "]\nparams: {L: 7}", "10", 0},
		{"model: {radius: 2, wolfram: n}\nparams: {L: 7, n: {from: 4276676700, to: 4276676740, step: 1}}", "4276676720", -1},
	} {
		dir, e := simulate(t, "protocol: classify\nsamples: 50\n"+randomBits+c.keys)
		f, err := Draw(t.Context(), &store.Result{Dir: dir, Experiment: e})
		must(t, err)
		if c.column < 0 {
			c.column = slices.IndexFunc(e.Columns, func(c engine.Column) bool { return c.Name == "n" })
		}
		name, highest := "", -1.0
		for _, p := range e.Points {
			result, err := p.Sim.Run(t.Context(), p.Samples)
			must(t, err)
			if x := result.Summary.Float("performance"); x > highest {
				name, highest = p.Values[c.column].String(), x
			}
		}
		shown := texts(t, f)
		isBest := func(text string) bool { return strings.HasPrefix(text, "1. ") && strings.HasSuffix(text, name) }
		if !slices.ContainsFunc(shown, isBest) || !slices.Contains(shown, c.tick) {
			t.Errorf("the figure lacks the best rule %s or the tick %s: %q", name, c.tick, shown)
		}
	}
}
