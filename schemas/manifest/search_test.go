package manifest

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/gklab/gklab/engine"
)

func summaryOf(t *testing.T, keys string) engine.Row {
	t.Helper()
	p := mustNotWarn(t, "{version: 1, name: s, seed: 1, "+keys+"}", Options{}).Points[0]
	result, err := p.Sim.Run(t.Context(), p.Samples)
	if err != nil {
		t.Fatal(err)
	}
	return result.Summary
}

// The two protocols lay out, step and judge their rings by different code.
func TestAFoundRuleDoesAsWellUnderClassify(t *testing.T) {
	const binary = "initial: {random: {0: 1, 1: 1}}"
	for _, c := range []struct{ search, point string }{
		{"model: {radius: 2}, effort: 1e7", "params: {L: 21}, " + binary},
		{"model: {radius: 2}, method: mitchell, generations: 20", "params: {L: 21}, " + binary},
		{"model: {offsets: [3, -1, 0, 1, -3], start: gkl2}, effort: 1e6", "params: {L: 71, alpha: 0.04}, max_steps: 30, " + binary},
		{"model: {radius: 1, start: gkl4, reflection: {right: left}}, effort: 1e6", "params: {L: 21, alpha: 0.05}, noise: {up: 1, left: 2}, threshold: 0.8*L, initial: {density: uniform}"},
		{"model: {states: [a, 'b#', c], offsets: [0, 1, 3]}, effort: 3e6", "params: {L: 10}, task: synchronise, max_steps: 4, initial: {random: {a: 1, c: 2}}"},
		{"model: {radius: 2}, effort: 1e7", "params: {L: 7}, task: parity, " + binary},
	} {
		found := summaryOf(t, fmt.Sprintf("protocol: search, samples: 2, rings: 2e4, %s, %s", c.search, c.point))
		again := summaryOf(t, fmt.Sprintf("protocol: classify, samples: 2e4, model: %s, %s", found.Value("definition").Str, c.point))
		x, y := found.Float("performance"), again.Float("performance")
		t.Logf("%s: %.4f, and under classify %.4f", found.Value("definition").Str, x, y)
		if x < 0.55 || math.Abs(x-y) > 4*math.Hypot(found.Float("performance_se"), again.Float("performance_se")) {
			t.Errorf("%+v: the search reports %v, and classify %v", c, x, y)
		}
	}
}

// All these searches find the same rule, so the best of them must look no better than their mean.
func TestTheBestOfManySearchesIsNotOverrated(t *testing.T) {
	excess := 0.0
	const points = 12
	for i := range points {
		s := summaryOf(t, fmt.Sprintf("protocol: search, samples: 20, rings: 100, effort: 1e5, model: {radius: 1, start: {elementary: 232}, reflection: {0: 1}}, "+
			"params: {L: 5}, initial: {random: {0: 100, 1: %d}}", 100+i))
		excess += (s.Float("performance") - s.Float("mean_performance")) / s.Float("performance_se") / points
	}
	if !(math.Abs(excess) < 1) { // the highest of 20 would be 1.9 errors above
		t.Errorf("the best rule is reported %.2f standard errors above the mean", excess)
	}
}

func TestMistakesInASearch(t *testing.T) {
	for keys, want := range map[string]string{
		"protocol: search, model: coev2":                                           "write {radius: 3, start: RULE}",
		"protocol: classify, model: {radius: 3}":                                   "a rule needs exactly one of",
		"protocol: classify, model: {elementary: 30, start: gkl2}":                 "start goes with a search",
		"protocol: search, model: {start: coev2}":                                  "needs the radius",
		"protocol: search, model: {radius: 2, start: [gkl2]}":                      "rule 1 of start has the offsets [-3 -1 0 1 3]",
		"protocol: search, model: {radius: 3, start: [gkl2, fuks]}":                "rule 2 of start is not one deterministic rule",
		"protocol: search, model: {radius: 3, start: coev2, reflection: {0: 1}}":   "does not have this reflection",
		"protocol: search, model: {offsets: [-1, 1], reflection: {0: 1}}":          "no rule has this reflection",
		"protocol: search, method: mitchell, model: {radius: 3}, effort: 1e7":      "which belongs to method direct; set method: direct",
		"protocol: search, model: {radius: 3, start: 005f}":                        "a rule of radius 3 has 32 hexadecimal digits, not 4",
		"protocol: search, model: {radius: 1, start: 30}":                          `write {radius: 1, hex: "30"} if it is from the column rule, or {radius: 1, wolfram: 30}`,
		"protocol: search, model: {offsets: [1, 0, -1], start: e8}":                "as the column definition has it",
		"protocol: search, model: {states: 3, radius: 1, start: e8}":               "write its Wolfram number",
		"protocol: search, model: {radius: 5}":                                     "at most 1024 neighbourhoods",
		"protocol: search, model: {radius: 3}, update: random-sequential":          "remove update",
		"protocol: search, method: mitchell, model: {radius: 3, start: gkl2}":      "begins with random rules",
		"protocol: search, model: {radius: 3, symmetry: true}":                     "reflection",
		"protocol: search, model: {states: 3, radius: 1, start: {elementary: 30}}": "has 2 states",
	} {
		_, err := Parse("m.yaml", []byte("{version: 1, name: s, seed: 1, samples: 1, params: {L: 21}, initial: {density: uniform}, "+keys+"}"), Options{})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %q", keys, err, want)
		}
	}
}

func searchOf(t *testing.T, model string) Point {
	t.Helper()
	const keys = "{version: 1, name: s, seed: 1, protocol: search, samples: 1, effort: 1e5, rings: 100, params: {L: 11}, initial: {density: uniform}, model: "
	e := mustNotWarn(t, keys+model+"}", Options{})
	stored := mustNotWarn(t, string(e.Resolved), Options{})
	last := len(e.Points) - 1
	if stored.Points[last].Sim.ID() != e.Points[last].Sim.ID() {
		t.Errorf("%s is stored as another search:\n%s", model, e.Resolved)
	}
	return e.Points[last]
}

func TestASearchStartsFromTheColumnRule(t *testing.T) {
	for _, shape := range []string{"radius: 3", "offsets: [-3, -1, 0, 1, 4]", "states: 3, radius: 1", "states: [right, left, up], radius: 1", "states: [a, b], radius: 2"} {
		result, err := searchOf(t, "{"+shape+"}").Sim.Run(t.Context(), 1)
		if err != nil {
			t.Fatal(err)
		}
		from := func(column string) Point {
			return searchOf(t, "{"+shape+", start: "+result.Summary.Value(column).Str+"}")
		}
		if from("rule").Sim.ID() != from("definition").Sim.ID() {
			t.Errorf("%s: the columns rule and definition start different searches", shape)
		}
	}
	if searchOf(t, "{radius: 2, start: 00001000}").Sim.ID() != searchOf(t, "{radius: 2, start: {radius: 2, hex: 00001000}}").Sim.ID() {
		t.Error("hex without a letter is another rule")
	}
}

func TestNamesOfSpaces(t *testing.T) {
	for model, want := range map[string]string{
		"{radius: 3}":                                        "radius-3",
		"{radius: 3, reflection: {0: 1}}":                    "radius-3-symmetric",
		"{radius: 3, start: [abk, coev2]}":                   "radius-3-from-abk+coev2",
		"{radius: 1, start: gkl4}":                           "4-states-radius-1-from-gkl4",
		"{offsets: [-2, 0, 1], start: [e8, 0f]}":             "3-cells-from-2-rules",
		"[{radius: 1, start: e8}, {radius: 1, start: 0x17}]": "radius-1-from-1-rule-2",
	} {
		if got := searchOf(t, model).Values[0].Str; got != want {
			t.Errorf("%s is called %s, want %s", model, got, want)
		}
	}
	if searchOf(t, "{radius: 3, start: abk}").Sim.ID() != searchOf(t, "{name: mine, radius: 3, start: abk}").Sim.ID() {
		t.Error("the name enters the ID")
	}
}
