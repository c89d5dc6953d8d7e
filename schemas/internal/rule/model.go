// Package rule reads the physics of a manifest: the model, as a built-in name, a
// rule's number, a table, a mix or a schedule; how its cells are updated; the initial
// ring; and the weights of the noise.
//
// These may depend on parameters, so each is read once and then computed at every
// point of a sweep (package sweep), into the models and recipes of package engine.
// Package manifest puts those together.
package rule

import (
	"fmt"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/jsonschema"
	"github.com/gklab/gklab/schemas/internal/problem"
	"github.com/gklab/gklab/schemas/internal/sweep"
)

// A Model is an item of the key model. [Dynamics] computes it at each point.
type Model struct {
	name string // "" until NameAnonymous has named an anonymous rule
	at   problem.Place

	states   []string
	builtin  *builtin // the whole model, or else:
	schedule []stage
	space    *space // or else it is this
	repeats  bool   // the schedule starts again after its last stage

	probe        *engine.Model     // has the right states; nil after a problem
	builtins     []*builtin        // all that it names
	quantities   []*sweep.Quantity // in the schedule
	needs        []string          // the params that it depends on
	numberParams []string          // those of them that give a rule's number
	sheet        bool              // an offset depends on the param width

	built  map[string]*engine.Model // by key; nil if reserved but not yet built
	failed map[string]bool
}

// Place returns where the model is written.
func (m *Model) Place() problem.Place { return m.at }

// Models is the value of the key model.
type Models []*Model

// Read implements [decode.Custom].
func (ms *Models) Read(d *decode.Decoder, n *document.Node, key string) {
	if len(n.AsList()) == 0 {
		d.Report(n.Place, "the list of models is empty; name at least one")
	}
	for _, item := range decode.Names(n) {
		m := newModel(item.Place)
		m.read(d, item, key)
		*ms = append(*ms, m)
	}
}

func newModel(at problem.Place) *Model {
	return &Model{at: at, built: map[string]*engine.Model{}, failed: map[string]bool{}}
}

func (m *Model) read(d *decode.Decoder, n *document.Node, key string) {
	if n.Kind == document.Map {
		m.readDefinition(d, n)
	} else {
		m.readName(d, n, key)
	}
}

// Schema implements [decode.Custom].
func (*Models) Schema(g *jsonschema.Generator) *jsonschema.Schema {
	return jsonschema.OneOrMore(modelSchema(g))
}

func modelSchema(g *jsonschema.Generator) *jsonschema.Schema {
	return g.Define("model", func() *jsonschema.Schema {
		return jsonschema.AnyOf(jsonschema.Words(builtinNames()), decode.SchemaOf[definition](g))
	})
}

// neighbourhoods returns states^cells, or some number above the engine's limit.
func neighbourhoods(states, cells int) int {
	n := 1
	for i := 0; i < cells && n <= engine.MaxNeighbourhoods; i++ {
		n *= states
	}
	return n
}

// checkSize reports whether a rule of so many states and cells is within the engine's limit.
func checkSize(log *problem.Log, at problem.Place, states, cells int) bool {
	if neighbourhoods(states, cells) > engine.MaxNeighbourhoods {
		log.Report(at, "%d states and %d cells make more than the limit of %d neighbourhoods; use fewer of either", states, cells, engine.MaxNeighbourhoods)
		return false
	}
	return true
}

// Name returns what the column model calls m.
func (m *Model) Name() string { return m.name }

// Needs returns the names of the params that m depends on.
func (m *Model) Needs() []string { return m.needs }

// Quantities returns the numbers and expressions in m.
func (m *Model) Quantities() []*sweep.Quantity { return m.quantities }

// title names the model in messages.
func (m *Model) title() string {
	if m.name == "" {
		return "the model"
	}
	return "model " + problem.Clip(m.name)
}

// NameAnonymous calls the rules without a name custom, custom-2 and so on. A space of
// rules is called after its shape, and numbered likewise if that is not enough.
func NameAnonymous(all []*Model) {
	counts := map[string]int{}
	for _, m := range all {
		if m.name != "" {
			continue
		}
		m.name = "custom"
		if m.space != nil {
			m.name = m.space.name(len(m.states))
		}
		counts[m.name]++
		if count := counts[m.name]; count > 1 {
			m.name = fmt.Sprintf("%s-%d", m.name, count)
		}
	}
}

// CheckParams reports whether the model was read without a problem, and a case
// has the params that it needs.
func (m *Model) CheckParams(d *decode.Decoder, params sweep.Params) bool {
	if m.probe == nil {
		return false
	}
	ok := true
	for _, q := range m.quantities {
		ok = q.CheckVariables(d, params) && ok
	}
	for _, b := range m.builtins {
		ok = b.checkParams(d, params) && ok
	}
	return ok
}
