package manifest

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/expr"
	"github.com/gklab/gklab/schemas/internal/jsonschema"
	"github.com/gklab/gklab/schemas/internal/problem"
	"github.com/gklab/gklab/schemas/internal/sweep"
)

type (
	protocolName struct{ decode.Word }
	methodName   struct{ decode.Word }
)

func (*protocolName) Schema(*jsonschema.Generator) *jsonschema.Schema {
	return jsonschema.Words(protocolNames())
}
func (*methodName) Schema(*jsonschema.Generator) *jsonschema.Schema {
	return jsonschema.Words(methodNames(""))
}

func protocolNames() []string {
	var names []string
	for _, p := range engine.Protocols() {
		if !slices.Contains(names, p.Name) {
			names = append(names, p.Name)
		}
	}
	return names
}

// methodNames returns the methods of a protocol, or of all for "".
func methodNames(protocol string) []string {
	var names []string
	for _, p := range engine.Protocols() {
		if (protocol == "" || strings.EqualFold(p.Name, protocol)) && !slices.Contains(names, p.Method) {
			names = append(names, p.Method)
		}
	}
	return names
}

// fullName tells a protocol from its other methods.
func fullName(p *engine.Protocol) string {
	if direct, _ := engine.LookupProtocol(p.Name, ""); direct != nil && direct.Method == p.Method {
		return p.Name
	}
	return p.Name + " with method " + p.Method
}

// settingDocs returns each setting that some protocol has, with a description that
// covers them all. Programs register protocols as they start, so it is not cached.
func settingDocs() map[string]string {
	docs, taken := map[string]string{}, fixedKeys()
	for _, p := range engine.Protocols() {
		for _, s := range p.Settings {
			if !taken[s.Name] {
				docs[s.Name] = strings.TrimSpace(docs[s.Name] + " " + fullName(p) + ": " + strings.TrimSuffix(s.Doc, ".") + ".")
			}
		}
	}
	return docs
}

// fixedKeys returns the names that mean the same under every protocol, and so
// cannot name a setting.
func fixedKeys() map[string]bool {
	taken := map[string]bool{"alpha": true}
	for key := range union(decode.Docs[root](), decode.Docs[variant]()) {
		taken[key] = true
	}
	return taken
}

// checkDeclaration reports whether a manifest can give the settings of a
// protocol, which may be a user's own.
func (r *reader) checkDeclaration(p *engine.Protocol, at Place) bool {
	before, taken := r.Failures(), fixedKeys()
	for _, s := range p.Settings {
		if taken[s.Name] {
			r.Report(at, "protocol %s has a setting %q, but that name has another meaning in every manifest; rename the setting in the protocol's Go source", fullName(p), s.Name)
		}
		if _, err := expr.Parse(s.Default); s.Default != "" && err != nil && p.Choices(s.Name) == nil {
			r.Report(at, "protocol %s gives its setting %s the default %q: %v; correct it in the protocol's Go source", fullName(p), s.Name, s.Default, err)
		}
	}
	return r.Failures() == before
}

func settingIndex(settings []engine.Setting, name string) int {
	return slices.IndexFunc(settings, func(s engine.Setting) bool { return s.Name == name })
}

// protocol finds the manifest's protocol, and checks that it uses every setting
// given. Its tables have the columns that the settings of any case ask for. It
// returns nil after a problem.
func (r *reader) protocol(m *root) *engine.Protocol {
	if m.Protocol == nil || m.Protocol.Text == "" {
		return nil
	}
	name, method := cmp.Or(decode.Match(m.Protocol.Text, protocolNames()), m.Protocol.Text), ""
	if len(methodNames(name)) == 0 {
		r.Report(m.Protocol.At, "unknown protocol %q%s", problem.Clip(m.Protocol.Text), problem.Suggest(name, protocolNames()))
		return nil
	}
	if m.Method != nil {
		method = cmp.Or(decode.Match(m.Method.Text, methodNames(name)), m.Method.Text)
	}
	p, ok := engine.LookupProtocol(name, method)
	if !ok && method == "" {
		r.Report(m.Protocol.At, "protocol %s needs the key method%s", name, problem.Suggest("", methodNames(name)))
		return nil
	}
	if !ok {
		r.Report(m.Method.At, "protocol %s has no method %q%s", name, problem.Clip(method), problem.Suggest(method, methodNames(name)))
		return nil
	}
	if !r.checkDeclaration(p, m.Protocol.At) {
		return nil
	}
	bodies := []body{m.body}
	for _, name := range slices.Sorted(maps.Keys(m.Profiles)) {
		bodies = append(bodies, m.Profiles[name])
	}
	for _, b := range bodies {
		r.checkSettings(p, b.Settings)
		for _, c := range b.Cases {
			r.checkSettings(p, c.Settings)
		}
	}
	return r.observing(withColumns(p, m.body), m.body)
}

func (r *reader) checkSettings(p *engine.Protocol, given map[string]*sweep.Quantity) {
	for _, name := range slices.Sorted(maps.Keys(given)) {
		if given[name].Key == "" {
			continue
		}
		if settingIndex(p.Settings, name) >= 0 {
			r.readDeferred(p, name, given[name])
			continue
		}
		var own, users []string
		for _, s := range p.Settings {
			own = append(own, s.Name)
		}
		remedy := "remove it"
		for _, other := range engine.Protocols() {
			if settingIndex(other.Settings, name) < 0 {
				continue
			}
			if other.Name == p.Name { // other protocols are then beside the point
				users, remedy = []string{"method " + other.Method}, "set method: "+other.Method+", or remove it"
				break
			}
			users = append(users, fullName(other))
		}
		r.Report(given[name].At, "protocol %s does not use the key %q, which belongs to %s; %s (the settings here are: %s)",
			fullName(p), name, listed(users), remedy, strings.Join(own, ", "))
	}
}

// listed joins words as in "a, b and c".
func listed(words []string) string {
	if last := len(words) - 1; last > 0 {
		return strings.Join(words[:last], ", ") + " and " + words[last]
	}
	return strings.Join(words, "")
}

// A setting is a protocol's setting with the quantity that gives it.
type setting struct {
	engine.Setting
	*sweep.Quantity
}

// wanted says what a setting takes. One that counts a few things, and none by default, is
// easily taken for a switch, and gets an example.
func wanted(s engine.Setting) string {
	const few, example = 16, 4
	if s.Default == "0" && example <= s.Max && s.Max <= few {
		return fmt.Sprintf("a number from 0 (off) to %d, as in %s: %d (%s)", s.Max, s.Name, example, s.Doc)
	}
	return "a number (" + s.Doc + ")"
}

// settings pairs the protocol's settings with those given, or their defaults.
func (r *reader) settings(p *engine.Protocol, given map[string]*sweep.Quantity, at Place, owner string) []setting {
	var all []setting
	for _, s := range p.Settings {
		switch {
		case s.Name == observeKey: // the protocol itself holds the patterns
		case given[s.Name] != nil:
			given[s.Name].IsThreshold, given[s.Name].Wanted = p.IsThreshold(s.Name), wanted(s)
			all = append(all, setting{s, given[s.Name]})
		case p.Choices(s.Name) != nil: // the engine takes the first
		case s.Default != "":
			e, _ := expr.Parse(s.Default) // checkDeclaration has parsed it
			all = append(all, setting{s, &sweep.Quantity{Key: s.Name + " (by default " + s.Default + ")", At: at, Expr: e}})
		case s.Required:
			r.Missing(at, owner, s.Name, s.Doc)
		}
	}
	return all
}
