package rule

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/problem"
	"github.com/gklab/gklab/schemas/internal/sweep"
)

// A space is a model without a rule: the rules among which protocol search looks.
type space struct {
	offsets    offsets
	reflection []int // what each state becomes in the mirror, or nil
	start      starts
}

// describesSpace reports whether a model has the shape of a rule, or rules to start from, but no rule.
func describesSpace(n *document.Node) bool {
	return n.Get("schedule") == nil && len(givenKeys(n, slices.Clone(ruleKeys)...)) == 0 && len(givenKeys(n, "states", "radius", "offsets", "start")) > 0
}

func (m *Model) readSpace(d *decode.Decoder, probe *engine.Model, def *definition, n *document.Node) {
	switch {
	case def.Radius == nil && def.Offsets == nil && def.Start != nil:
		d.Report(m.at, "a search needs the radius of its rules, as in radius: 3, or their offsets")
		return
	case def.Radius != nil && (*def.Radius < 1 || *def.Radius > maxRadius):
		d.Report(n.Get("radius").Place, "radius is %d; it must be from 1 to the limit of %d", *def.Radius, maxRadius)
		return
	}
	s := &space{offsets: m.readOffsets(d, &def.rule, n), start: def.Start}
	if s.offsets == nil || !checkSize(d.Log, m.at, len(m.states), len(s.offsets)) {
		return
	}
	s.reflection = m.alphabet(d, probe).mirror(&table{states: m.states, offsets: s.offsets}, def.Reflection, n.Get("reflection"))
	m.space = s
	for _, start := range s.start {
		if start.bare != nil {
			start.readBare(d, m, probe, n)
		}
		m.quantities, m.builtins = append(m.quantities, start.quantities...), append(m.builtins, start.builtins...)
		m.needs = append(m.needs, start.needs...)
	}
}

// name describes the space in a word, such as radius-3, 4-states-radius-1-symmetric or 5-cells-from-gkl2.
func (s *space) name(states int) string {
	name := fmt.Sprint(len(s.offsets), "-cells")
	if radius := len(s.offsets) / 2; slices.Equal(s.offsets.texts(), around(radius).texts()) {
		name = fmt.Sprint("radius-", radius)
	}
	if states > 2 {
		name = fmt.Sprint(states, "-states-", name)
	}
	if s.reflection != nil {
		name += "-symmetric"
	}
	var starts []string
	for _, start := range s.start {
		starts = append(starts, start.name)
	}
	const mostNamed = 3
	switch {
	case starts == nil:
		return name
	case len(starts) <= mostNamed && !slices.Contains(starts, ""):
		return name + "-from-" + strings.Join(starts, "+")
	case len(starts) == 1:
		return name + "-from-1-rule"
	}
	return fmt.Sprint(name, "-from-", len(starts), "-rules")
}

// CheckProtocol reports whether the model is of the kind that a protocol needs.
func (m *Model) CheckProtocol(log *problem.Log, p *engine.Protocol) bool {
	searches := p.Name == "search"
	switch {
	case searches && m.space == nil:
		log.Report(m.at, "protocol search needs the rules to look among, such as {radius: 3}; to improve on a rule, write {radius: 3, start: RULE}")
	case !searches && m.space != nil:
		log.Report(m.at, "a rule needs exactly one of %s; without any, this is a space of rules for protocol search", strings.Join(ruleKeys[:len(ruleKeys)-1], ", "))
	}
	return searches == (m.space != nil)
}

// buildSpace returns nil after a problem.
func (d Dynamics) buildSpace(s *sweep.Scope, size int) *engine.Model {
	m, before := d.Model, s.Failures()
	if d.Update.rate != nil || d.Update.sequential {
		s.Report(m.at, "a search updates all cells at once; remove update")
		return nil
	}
	given := engine.Space{Offsets: distinct(m.space.offsets.eval(s, size)), Reflection: m.space.reflection}
	for _, start := range m.space.start {
		given.Start = append(given.Start, Dynamics{start.Model, d.Update}.Build(s, size))
	}
	if s.Failures() > before {
		return nil
	}
	built, err := engine.NewSpace(m.states, given)
	if err != nil {
		s.Report(m.at, "%v", err)
		return nil
	}
	return built
}
