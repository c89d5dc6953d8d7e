package rule

import (
	"cmp"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/problem"
	"github.com/gklab/gklab/schemas/internal/sweep"
)

// A definition is a model written in place: one rule, or a schedule of them.
type definition struct {
	Name     string        `yaml:"name" doc:"What the column model calls it."`
	States   []decode.Word `yaml:"states" mistaken:"colours,colors,k" doc:"The names of the states, or their number k for the states 0 to k - 1; 0 and 1 by default."`
	rule     `yaml:",inline"`
	Schedule []scheduled `yaml:"schedule" doc:"Rules that apply one after another. The last goes on for ever, unless the schedule repeats."`
	Repeat   bool        `yaml:"repeat" mistaken:"cycle,loop,periodic" doc:"With schedule: start again after the last rule."`
	Start    starts      `yaml:"start" mistaken:"from,start_from,parents" doc:"For protocol search: the rules to start from, as models or as the column rule gives them."`
}

// A rule is given by one of the ruleKeys.
type rule struct {
	Place      problem.Place
	Elementary *sweep.Quantity `yaml:"elementary" mistaken:"rule,eca,number" doc:"The Wolfram number, 0 to 255, of a binary rule of three cells."`
	Hex        *decode.Word    `yaml:"hex" doc:"A binary rule in hexadecimal. The first bit is the outcome of 00...0."`
	Bits       *decode.Word    `yaml:"bits" mistaken:"binary,bitstring" doc:"A binary rule as a string of 0 and 1. The first is the outcome of 00...0."`
	Wolfram    *code           `yaml:"wolfram" doc:"The Wolfram number of a rule of k states. Its lowest digit in base k is the outcome of 00...0."`
	Totalistic *code           `yaml:"totalistic" mistaken:"code" doc:"Wolfram's code of a rule that depends on the sum of the cells. Its lowest digit in base k is the outcome of the sum 0."`
	Table      rows            `yaml:"table" mistaken:"rules,transitions" doc:"Rows of the form \"pattern\": outcome. The first that matches wins."`
	Builtin    *builtinName    `yaml:"model" mistaken:"builtin,name" doc:"The name of a built-in model, as one rule of a mix or a schedule."`
	Mix        ingredients     `yaml:"mix" mistaken:"mixture" doc:"Rules with probabilities. Every cell draws one of them at every step."`
	Radius     *int            `yaml:"radius" doc:"How many neighbours on each side the rule sees. A table has 1 by default."`
	Offsets    offsets         `yaml:"offsets" mistaken:"neighbours,neighbors,neighbourhood,neighborhood" doc:"In place of radius: where each cell that the rule sees lies, as numbers or expressions."`
	Reflection *reflection     `yaml:"reflection" mistaken:"symmetry,symmetric,mirror" doc:"For a table or a search: the rule is the same in the mirror, with these states swapped; true swaps none."`
}

// A scheduled rule is one within a schedule.
type scheduled struct {
	rule  `yaml:",inline"`
	Steps *sweep.Quantity `yaml:"steps" doc:"For how many steps the rule applies."`
}

// A source is a rule that has been read, however it was written.
type source interface {
	// rule computes it for a point with a ring of size cells. The states are
	// numbered as the model lists them, and two offsets may coincide. The result
	// must not be used after a problem.
	rule(s *sweep.Scope, size int) engine.Rule
	// cellsRead returns its offsets as text, which bounds the size of its table.
	cellsRead() []string
}

// A stage is one rule of a schedule, with its steps unless it goes on for ever.
type stage struct {
	source
	steps *sweep.Quantity
}

const (
	maxRadius    = 5 // 2^11 neighbourhoods
	maxScheduled = 16
)

var (
	ruleKeys  = []string{"elementary", "hex", "bits", "wolfram", "totalistic", "table", "mix", "model"}
	shapeKeys = []string{"radius", "offsets", "reflection"}
)

func (m *Model) readDefinition(d *decode.Decoder, n *document.Node) {
	var def definition
	before := d.Failures()
	if reportStrayParams(d, n) || !d.Decode(n, "model", &def) {
		return
	}
	nodes := []*document.Node{n}
	if schedule := n.Get("schedule"); schedule != nil {
		nodes = schedule.AsList()
		if len(nodes) == 0 || len(nodes) > maxScheduled {
			d.Report(schedule.Place, "a schedule has from 1 to %d rules", maxScheduled)
			return
		}
		if beside := givenKeys(n, slices.Concat(shapeKeys, ruleKeys)...); len(beside) > 0 {
			d.Report(n.Get(beside[0]).Place, "%s stands beside schedule; move it into one of the schedule's rules", beside[0])
		}
	} else if def.Repeat {
		d.Report(n.Get("repeat").Place, "repeat goes with schedule; remove it, since a single rule goes on for ever anyway")
		return
	} else if !describesSpace(n) {
		def.Schedule = []scheduled{{rule: def.rule}}
	}
	if def.Start != nil && !describesSpace(n) {
		d.Report(n.Get("start").Place, "start goes with a search, whose model has no rule of its own; move the rule under start, or remove start")
	}
	m.name, m.repeats = strings.TrimSpace(def.Name), def.Repeat
	probe := m.readStates(d, &def, n.Get("states"))
	if probe == nil {
		return
	}
	if describesSpace(n) {
		m.readSpace(d, probe, &def, n)
	}
	for i := range def.Schedule {
		s := &def.Schedule[i]
		endless := i == len(def.Schedule)-1 && !def.Repeat
		switch {
		case s.Steps == nil && def.Repeat:
			d.Report(s.Place, "every rule of a schedule that repeats needs steps: how long it applies")
		case s.Steps == nil && !endless:
			d.Report(s.Place, "every rule of a schedule but the last needs steps: how long it applies")
		case s.Steps != nil && endless:
			d.Report(s.Steps.At, "the last rule of a schedule goes on for ever; remove steps here and limit the run with the protocol's setting, or add repeat: true beside schedule")
		case s.Steps != nil:
			m.quantities = append(m.quantities, s.Steps)
		}
		m.schedule = append(m.schedule, stage{m.readRule(d, probe, &s.rule, nodes[i]), s.Steps})
	}
	if d.Failures() > before {
		return
	}
	for _, q := range m.quantities {
		m.needs = append(m.needs, q.Expr.Vars()...)
	}
	slices.Sort(m.needs)
	m.probe, m.needs = probe, slices.Compact(m.needs)
	m.name = cmp.Or(m.name, def.defaultName())
}

// defaultName returns the name of a rule that its number or name describes in full, or "".
func (r *rule) defaultName() string {
	switch {
	case r.Builtin != nil:
		return r.Builtin.Name
	case r.Elementary == nil || r.Offsets != nil:
		return ""
	case r.Elementary.Value != nil:
		return "elementary-" + r.Elementary.Value.RatString()
	}
	return "elementary(" + r.Elementary.Text() + ")"
}

// readRule returns nil, or something that must not be used, after a problem.
func (m *Model) readRule(d *decode.Decoder, probe *engine.Model, r *rule, n *document.Node) source {
	given := givenKeys(n, slices.Clone(ruleKeys)...)
	shape := givenKeys(n, slices.Clone(shapeKeys)...)
	switch {
	case len(given) != 1:
		d.Report(r.Place, "a rule needs exactly one of %s; or name a built-in model, as in model: gkl4", strings.Join(ruleKeys[:len(ruleKeys)-1], ", "))
	case r.Radius != nil && (*r.Radius < 0 || *r.Radius > maxRadius):
		d.Report(n.Get("radius").Place, "radius is %d; it must be from 0 to the limit of %d", *r.Radius, maxRadius)
	case given[0] == "table":
		return m.readTable(d, probe, r, n)
	case given[0] == "mix" && len(shape) > 0:
		d.Report(n.Get(shape[0]).Place, "%s stands beside mix; move it into one of the mix's rules", shape[0])
	case given[0] == "mix":
		return m.readMix(d, probe, r.Mix, n.Get("mix"))
	case given[0] == "model" && len(shape) > 0:
		d.Report(n.Get(shape[0]).Place, "a built-in model has its own %s; remove this, or write the rule as a table", shape[0])
	case given[0] == "model":
		return m.readBuiltinRule(d, probe, r.Builtin.builtin)
	case r.Reflection != nil:
		d.Report(n.Get("reflection").Place, "reflection goes with table, not with %s; remove it", given[0])
	default:
		return m.readNumbered(d, r, given[0], n)
	}
	return nil
}

// firstBuiltin returns the first built-in model that the rule names, or nil.
func (r *rule) firstBuiltin() *builtin {
	if r.Builtin != nil {
		return r.Builtin.builtin
	}
	for _, part := range r.Mix {
		if b := part.firstBuiltin(); b != nil {
			return b
		}
	}
	return nil
}

var (
	binaryStates = []string{"0", "1"}
	stateName    = regexp.MustCompile(`^[^\s\pZ|!*,:]{1,32}$`)
)

// readStates sets m.states, and returns a model that has them.
func (m *Model) readStates(d *decode.Decoder, def *definition, n *document.Node) *engine.Model {
	m.states = binaryStates
	for _, s := range def.Schedule {
		if b := s.firstBuiltin(); b != nil && len(b.example.States()) > 2 {
			m.states = b.example.States()
		}
	}
	if len(def.Start) > 0 && def.Start[0].probe != nil && len(def.Start[0].probe.States()) > 2 {
		m.states = def.Start[0].probe.States()
	}
	states, at, before := def.States, m.at, d.Failures()
	if n != nil {
		m.states, at = nil, n.Place
	}
	if len(states) == 1 && n.Kind == document.Scalar {
		if count, err := strconv.Atoi(n.Text); err == nil && (count < 2 || count > engine.MaxStates) {
			d.Report(at, "a model has 2 to %d states, not %d", engine.MaxStates, count)
		} else if err == nil {
			m.states, states = numberedStates(count), nil
		}
	}
	for _, w := range states {
		if !stateName.MatchString(w.Text) || w.Text == wildcard || strings.EqualFold(w.Text, keepState) {
			d.Report(w.At, "%q cannot name a state; write a list such as [empty, full], with at most 32 characters in a name, none of | ! * , : and neither %s nor %s", problem.Clip(w.Text), wildcard, keepState)
		}
		name := w.Text
		if spelt, ok := arrows[name]; ok && name != "v" { // v may be a name in its own right
			name = spelt
		}
		m.states = append(m.states, name)
	}
	probe, err := engine.NewModel(m.states, stay)
	if d.Failures() == before && err != nil {
		d.Report(at, "%v", err)
	}
	if d.Failures() > before {
		return nil
	}
	return probe
}

// numberedStates returns the names 0 to count - 1.
func numberedStates(count int) []string {
	names := make([]string, count)
	for i := range names {
		names[i] = strconv.Itoa(i)
	}
	return names
}
