package rule

import (
	"regexp"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/jsonschema"
	"github.com/gklab/gklab/schemas/internal/problem"
)

// starts is the value of the key start: models, or bare numbers as a search gives them in
// its column rule. A bare number takes its states and offsets from the space round it.
type starts []start

type start struct {
	*Model
	bare *document.Node // if it is a number, which leaves the model unread until the space is known
}

var bareRule = regexp.MustCompile(`^(?i:0x)?[[:xdigit:]]+$`)

// Read implements [decode.Custom].
func (ss *starts) Read(d *decode.Decoder, n *document.Node, key string) {
	if len(n.AsList()) == 0 {
		d.Report(n.Place, "the list of models is empty; name at least one")
	}
	for _, item := range decode.Names(n) {
		s := start{Model: newModel(item.Place)}
		if bareRule.MatchString(digitSpacing.Replace(item.Text)) && decode.Match(item.Text, builtinNames()) == "" {
			s.bare = item
		} else {
			s.read(d, item, key)
		}
		*ss = append(*ss, s)
	}
}

// Schema implements [decode.Custom].
func (*starts) Schema(g *jsonschema.Generator) *jsonschema.Schema {
	return jsonschema.OneOrMore(jsonschema.AnyOf(modelSchema(g), jsonschema.Text))
}

// readBare reads a bare number as a rule of the space m, which is written at n. Like the column
// rule, it is hex if the states are 0 and 1, and otherwise a Wolfram number.
func (s start) readBare(d *decode.Decoder, m *Model, probe *engine.Model, n *document.Node) {
	digits, shown := digitSpacing.Replace(s.bare.Text), problem.Clip(s.bare.Text)
	binary := slices.Equal(probe.States(), []string{"right", "left"})
	// The column counts the cells from left to right, and the states in the engine's order.
	if !m.space.offsets.areRising() || !binary && !slices.Equal(probe.States(), m.states) {
		d.Report(s.at, "%q does not say in which order it has the offsets and states; write the whole rule in braces, as the column definition has it", shown)
		return
	}
	shape := "offsets: [" + strings.Join(m.space.offsets.texts(), ", ") + "]"
	if radius := n.Get("radius"); radius != nil {
		shape = "radius: " + radius.Text
	}
	switch {
	case binary && isDigits(digits) && digits[0] != '0':
		d.Report(s.at, "%q may be hexadecimal or decimal; write {%s, hex: %[1]q} if it is from the column rule, or {%[2]s, wolfram: %[1]s}", shown, shape)
		return
	case !binary && !isDigits(digits):
		d.Report(s.at, "%q is not a rule of these states; write its Wolfram number in decimal, as the column rule has it", shown)
		return
	}
	// Read it as if it were written out in full.
	whole := &document.Node{Kind: document.Map, Place: s.at}
	add := func(key string, values ...string) {
		value := &document.Node{Kind: document.List, Place: s.at}
		for _, text := range values {
			value.Items = append(value.Items, document.NewScalar(text, s.at))
		}
		if len(values) == 1 {
			value = value.Items[0]
		}
		whole.Entries = append(whole.Entries, document.Entry{Key: document.NewScalar(key, s.at), Value: value})
	}
	add("offsets", m.space.offsets.texts()...)
	if binary {
		add("hex", digits)
	} else {
		add("states", m.states...)
		add("wolfram", digits)
	}
	s.readDefinition(d, whole)
}
