package decode

import (
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/unicode/norm"

	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/problem"
)

// Fold reduces a name to its letters and digits, in lower case and without
// accents, so that x_label, xLabel and X-Label are the same.
func Fold(name string) string {
	return strings.Map(func(c rune) rune {
		if c == '_' || unicode.IsSpace(c) || unicode.In(c, unicode.Dash, unicode.Mn) {
			return -1
		}
		return unicode.ToLower(c)
	}, norm.NFKD.String(name))
}

// Match returns the known word that name is a spelling of, or "".
func Match(name string, known []string) string {
	if slices.Contains(known, name) {
		return name
	}
	folded := Fold(name)
	for _, word := range known {
		if Fold(word) == folded {
			return word
		}
	}
	return ""
}

// Respell gives the keys of a map the spelling that they have in the tagged
// struct T, and drops those without a value. Decode does so by itself; this is
// for code that looks at the tree before it.
func Respell[T any](d *Decoder, n *document.Node) { d.respell(n, d.layoutOf(reflect.TypeFor[T]())) }

func (d *Decoder) respell(n *document.Node, l *layout) {
	first := map[string]*document.Node{}
	n.Entries = slices.DeleteFunc(n.Entries, func(e document.Entry) bool {
		if d.Flooded() {
			return false
		}
		key := Match(e.Key.Text, l.keys)
		switch {
		case key == "":
			return false
		case d.isAbsent(e.Value, l.fields[slices.Index(l.keys, key)]):
			d.emptied[key] = e.Value.Place
			return true
		case first[key] != nil:
			d.Report(e.Key.Place, "duplicate key %q, first given on line %d in another spelling; keep one of them", key, first[key].Line)
			return true
		}
		e.Key.Text, first[key] = key, e.Key
		return false
	})
}

// isAbsent reports whether a value says that its key is not given.
func (d *Decoder) isAbsent(value *document.Node, f field) bool {
	switch {
	case value.Line < 0: // an empty --set is more likely a shell variable that is not set
		return false
	case f.takesText():
		return value.Kind == document.Empty && !value.BeforeHash
	}
	return value.Kind == document.Empty || value.Text == "None" && !d.NoneIsName
}

// Missing reports a key that is absent, unless its misspelling was reported.
func (d *Decoder) Missing(at problem.Place, owner, key, doc string) {
	if d.Meant[key] {
		d.Fail()
		return
	}
	if place, ok := d.emptied[key]; ok {
		d.reportEmpty(place, key)
		return
	}
	if doc != "" {
		first, size := utf8.DecodeRuneInString(doc)
		doc = " (" + string(unicode.ToLower(first)) + strings.TrimSuffix(doc[size:], ".") + ")"
	}
	d.Report(at, "%s lacks the key %q; add it%s", owner, key, doc)
}

// modelKeys are the keys of a model that are easily taken for settings of the whole manifest.
var modelKeys = []string{"schedule", "radius", "offsets", "states", "reflection", "start"}

// unknownKey reports a key of the map n, with what was probably meant.
func (d *Decoder) unknownKey(n, name *document.Node, owner string, l *layout) {
	if d.Flooded() {
		d.Fail()
		return
	}
	word, _, glued := strings.Cut(name.Text, ":")
	best := l.guess(word, n)
	remedy := "; use one of " + strings.Join(l.keys, ", ")
	if best != "" {
		remedy = fmt.Sprintf("; did you mean %q?", best)
	}
	switch top := Match(word, d.TopKeys); {
	case glued:
		remedy = "; put a space after the colon"
	case strings.Contains(word, "="):
		remedy = "; write key: value, with a colon in place of ="
	case slices.Contains([]string{"L", "alpha", "α"}, word) && slices.Contains(l.keys, "params"):
		remedy = "; it belongs under params"
		d.Meant[word] = true
	case word == "repeat" && slices.Contains(l.keys, "samples"):
		remedy = "; to repeat a schedule of rules, write model: {schedule: [...], repeat: true}, and to repeat the simulation, raise samples"
	case best == "" && slices.Contains(modelKeys, word) && slices.Contains(l.keys, "params"):
		remedy = "; it belongs under model, as in model: {" + word + ": ...}"
	case top != "" && !l.isMistakenFor(word, best):
		remedy = "; it cannot be given for " + owner + ", so move it to the top level, without indentation"
		d.Meant[top] = true
	}
	d.Meant[best], d.Damaged[best] = true, true
	d.Report(name.Place, "unknown key %q%s", problem.Clip(name.Text), remedy)
}

// isMistakenFor reports whether a word is what other programs call a key.
func (l *layout) isMistakenFor(word, key string) bool {
	i := slices.Index(l.keys, key)
	return i >= 0 && Match(word, l.fields[i].mistaken) != ""
}

// guess returns the key that an unknown word of the map n stands for, or "". A
// key that the map has already is no candidate.
func (l *layout) guess(word string, n *document.Node) string {
	var candidates []string
	for _, f := range l.fields {
		if n.Get(f.key) != nil {
			continue
		}
		if Match(word, f.mistaken) != "" {
			return f.key
		}
		candidates = append(candidates, f.key)
	}
	return problem.Closest(word, candidates)
}
