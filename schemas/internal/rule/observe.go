package rule

import (
	"slices"
	"strconv"
	"strings"
	"unicode"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/jsonschema"
	"github.com/gklab/gklab/schemas/internal/problem"
)

// Observed is the value of the key observe: names, each with its patterns.
type Observed []NamedPatterns

// NamedPatterns is an entry of observe.
type NamedPatterns struct {
	Name     decode.Word
	patterns []decode.Word
}

const observeExample = `{kinks: ["0 1", "1 0"]}`

// Read implements [decode.Custom].
func (o *Observed) Read(d *decode.Decoder, n *document.Node, key string) {
	if n.Kind != document.Map {
		var patterns []string
		for _, item := range n.AsList() {
			patterns = append(patterns, patternsMeant(item.Text)...)
		}
		if len(patterns) == 0 || slices.Contains(patterns, "") {
			d.Report(n.Place, "%s takes a name for each list of patterns, as in %s, but is %s", key, observeExample, n.Shape())
		} else {
			d.Report(n.Place, "%s takes a name for each list of patterns, to call its columns by; write %[1]s: {NAME: %s}", key, quotedList(patterns))
		}
		return
	}
	for name, value := range d.Entries(n, key) {
		var entry NamedPatterns
		if !d.Decode(name, "a name in "+key, &entry.Name) {
			continue
		}
		before := d.Failures()
		for _, item := range value.AsList() {
			var w decode.Word
			d.Decode(item, "a pattern of "+problem.Clip(name.Text), &w)
			entry.patterns = append(entry.patterns, w)
		}
		if len(entry.patterns) == 0 {
			d.Report(value.Place, "%s has no pattern; give one or more, as in %s", problem.Clip(name.Text), observeExample)
		}
		if d.Failures() == before {
			*o = append(*o, entry)
		}
	}
}

// patternsMeant cuts a text at its commas, if those seem to stand between patterns and not
// between the cells of one, as in "01, 10" or "right left, left right".
func patternsMeant(text string) []string {
	parts := strings.Split(text, ",")
	for i, part := range parts {
		parts[i] = strings.TrimSpace(part)
		if !strings.Contains(parts[i], " ") && (len(parts[i]) < 2 || strings.Trim(parts[i], "0123456789*") != "") {
			return []string{text}
		}
	}
	return parts
}

func quotedList(patterns []string) string {
	var quoted []string
	for _, p := range patterns {
		quoted = append(quoted, strconv.Quote(problem.Clip(p)))
	}
	return "[" + strings.Join(quoted, ", ") + "]"
}

// Schema implements [decode.Custom].
func (*Observed) Schema(*jsonschema.Generator) *jsonschema.Schema {
	return &jsonschema.Schema{Type: jsonschema.Types{"object"}, Additional: jsonschema.OneOrMore(jsonschema.Text)}
}

// Observable reads the patterns, and checks that all the models have their states.
func (e NamedPatterns) Observable(log *problem.Log, models []*Model) engine.Observable {
	models = slices.DeleteFunc(slices.Clone(models), func(m *Model) bool { return m.probe == nil })
	for _, m := range models {
		if _, isState := m.probe.State(e.Name.Text); isState {
			log.Report(e.Name.At, "%s is the name of a state of %s; call the pattern something else", e.Name.Text, m.title())
			break
		}
	}
	o := engine.Observable{Name: e.Name.Text}
	for _, w := range e.patterns {
		isRunTogether := func(part string) bool { return !strings.Contains(part, " ") && len(cellsOfObserved(part, models)) > 1 }
		if parts := patternsMeant(w.Text); len(parts) > 1 && slices.ContainsFunc(parts, isRunTogether) {
			log.Report(w.At, "within quotes, commas stand between the cells of one pattern; for several patterns write %s: %s", e.Name.Text, quotedList(parts))
			continue
		}
		var cells []engine.PatternCell
		for _, text := range cellsOfObserved(w.Text, models) {
			cells = append(cells, readCell(log, decode.Word{Text: text, At: w.At}, models))
		}
		o.Patterns = append(o.Patterns, cells)
	}
	if len(o.Patterns) > 1 && !slices.ContainsFunc(o.Patterns, func(cells []engine.PatternCell) bool { return len(cells) != 1 }) {
		log.Warn(e.patterns[0].At, `%s lists patterns of one cell each, and counts the cells that match any; for adjacent cells write one pattern, as in "0 1"`, e.Name.Text)
	}
	return o
}

// cellsOfObserved cuts a pattern at spaces and commas. One without any, such as "10*", is cut into
// its characters if it is no state itself and each of them is a cell.
func cellsOfObserved(text string, models []*Model) []string {
	cells := strings.FieldsFunc(text, func(c rune) bool { return c == ',' || unicode.IsSpace(c) })
	noCell := func(name string) bool {
		return name != "*" && name != wildcard && !slices.ContainsFunc(models, func(m *Model) bool {
			_, ok := stateIndex(m.probe, name)
			return ok
		})
	}
	if characters := strings.Split(text, ""); len(cells) == 1 && noCell(text) && !slices.ContainsFunc(characters, noCell) {
		return characters
	}
	return cells
}

// readCell reads a cell as in the row of a table: *, a state, a|b, or one of those after !.
func readCell(log *problem.Log, w decode.Word, models []*Model) engine.PatternCell {
	if w.Text == "*" || w.Text == wildcard {
		return engine.PatternCell{Except: true}
	}
	names, except := strings.CutPrefix(w.Text, "!")
	cell := engine.PatternCell{Except: except}
	for name := range strings.SplitSeq(names, "|") {
		meant := name
		for _, m := range models {
			if _, ok := findState(log, m.probe, m.title(), decode.Word{Text: name, At: w.At}); !ok {
				break
			}
			if _, direct := m.probe.State(name); !direct {
				meant = arrows[name]
			}
		}
		cell.States = append(cell.States, meant)
	}
	return cell
}
