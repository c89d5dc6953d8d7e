package manifest

import (
	"strings"
	"testing"
)

func parseObserving(model, more string, set ...string) (*Experiment, error) {
	head := "version: 1\nname: a\nseed: 1\nprotocol: density\nsteps: 5\nsamples: 1\nparams: {L: 9}\ninitial: {uniform: right}\nmodel: "
	return Parse("m.yaml", []byte(head+model+"\n"+more), Options{Set: set})
}

func TestSpellingsOfObservedPatterns(t *testing.T) {
	want, err := parseObserving("gkl2", `observe: {kinks: ["left right", "right left"], gaps: "right * right"}`)
	if err != nil {
		t.Fatal(err)
	}
	for _, text := range []string{
		`{kinks: ["1 0", "0 1"], gaps: 1 _ 1}`, `{kinks: [01, 10], gaps: "1*1"}`, `{kinks: ["< >", "→ !→"], gaps: ["!0, 0|1, 1"]}`,
	} {
		e, err := parseObserving("gkl2", "", "observe="+text)
		if err == nil {
			e, err = Parse("m.yaml", e.Resolved, Options{})
		}
		if err != nil || e.Points[0].Sim.ID() != want.Points[0].Sim.ID() {
			t.Errorf("%s gives other patterns: %v", text, err)
		}
	}
	if _, err := parseObserving("gkl2", "observe: {kinks: 0 1}\nplot: {table: summary, y: final_kinks}\nclaims: {text: a, quantity: decay_kinks, at_most: 1}"); err != nil {
		t.Error(err)
	}
}

func TestProblemsOfObservedPatterns(t *testing.T) {
	for text, want := range map[string]string{
		`observe: ["0 1"]`:                           `m.yaml:10:10: observe takes a name for each list of patterns`,
		`observe: "01, 10"`:                          `write observe: {NAME: ["01", "10"]}`,
		`observe: up, left`:                          `write observe: {NAME: ["up, left"]}`,
		`observe: {a: "01, 10"}`:                     `for several patterns write a: ["01", "10"]`,
		`observe: {a: []}`:                           `a has no pattern`,
		`observe: {a: "right lfet"}`:                 `m.yaml:10:14: unknown state "lfet" in model gkl4; did you mean "left"?`,
		`observe: {a: [[right, left]]}`:              `a pattern of a takes text`,
		`observe: {up: "up up"}`:                     `m.yaml:10:11: up is the name of a state of model gkl4`,
		`observe: {a: "up up", a_se: "up left"}`:     `m.yaml:10:23: the name a_se would give the table summary a second column final_a_se`,
		`observe: {right_se: "up up"}`:               `a second column final_right_se`,
		`observe: {"a b": "up up"}`:                  `cannot be part of the name of a column`,
		`cases: [{label: a, observe: {a: up left}}]`: `move it to the top level`,
	} {
		model := "gkl4"
		if strings.Contains(text, "01") {
			model = "gkl2"
		}
		if _, err := parseObserving(model, text); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("%s:\ngot  %v\nwant %s", text, err, want)
		}
	}
	if e, err := parseObserving("gkl2", "observe: {kinks: [0, 1]}"); err != nil || !strings.Contains(e.Warnings.Error(), "patterns of one cell each") {
		t.Errorf("a list that was meant as one pattern gets no warning: %v", err)
	}
}
