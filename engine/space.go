package engine

import (
	"context"
	"crypto/sha256"
	"errors"
	"fmt"
	"slices"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/search"
	"github.com/gklab/gklab/engine/internal/stream"
	"github.com/gklab/gklab/engine/protocol"
)

// A Space is the rules among which protocol search looks: the deterministic ones of some offsets.
type Space struct {
	Offsets []int
	// Reflection, if it is not nil, keeps the rules that are their own mirror image once each
	// state s is renamed Reflection[s]. States are numbered as they are given to NewSpace.
	Reflection []int
	// Start has the rules to start from, which must lie in the space. Without any, a search
	// starts from random rules.
	Start []*Model
}

// maxStarts is the most rules that a search starts from.
const maxStarts = 64

// NewSpace returns the model that stands for a space in the Spec of protocol search. No other
// protocol takes it. Its states are numbered as by NewModel.
func NewSpace(states []string, given Space) (*Model, error) {
	// This checks the states and offsets, and serves wherever a model is expected to have a rule.
	m, err := NewModel(states, Rule{Offsets: given.Offsets, Next: func([]int) Outcome { return Certain(0) }})
	if err != nil {
		return nil, err
	}
	s := &search.Space{States: len(states), Offsets: slices.Sorted(slices.Values(given.Offsets))}
	switch {
	case len(s.Offsets) < 2 || s.Rows() > search.MaxRows:
		return nil, fmt.Errorf("a search needs two offsets or more, and at most %d neighbourhoods; this has %d and %d", search.MaxRows, len(s.Offsets), s.Rows())
	case len(given.Start) > maxStarts:
		return nil, fmt.Errorf("a search starts from at most %d rules; split them among several models", maxStarts)
	}
	if given.Reflection != nil {
		s.Reflection, err = m.renaming(states, given.Reflection)
		if err != nil {
			return nil, err
		}
	}
	for i, start := range given.Start {
		table, err := start.tableIn(s)
		if err != nil {
			return nil, fmt.Errorf("rule %d of start %w", i+1, err)
		}
		s.Start = append(s.Start, table)
	}
	m.space, m.digest = s, sha256.Sum256([]byte(s.String()))
	return m, s.Check()
}

// renaming numbers the states of a reflection as m does.
func (m *Model) renaming(listed []string, reflection []int) ([]int, error) {
	_, given, _ := orderStates(listed)
	renamed := make([]int, len(given))
	for state, i := range given {
		if len(reflection) != len(given) || uint(reflection[i]) >= uint(len(given)) || reflection[reflection[i]] != i {
			return nil, errors.New("a reflection must give each state itself, or a partner that has it in turn")
		}
		renamed[state] = slices.Index(given, reflection[i])
	}
	return renamed, nil
}

// tableIn returns a model's rule as a table over the offsets of a space.
func (m *Model) tableIn(s *search.Space) (search.Table, error) {
	rule := m.schedule.Rules[0]
	switch {
	case m.space != nil || len(m.schedule.Rules) > 1 || len(m.schedule.Cuts) > 0 || m.schedule.Sequential:
		return nil, errors.New("is not one deterministic rule; a search tries no others")
	case len(m.states) != s.States:
		return nil, fmt.Errorf("has %d states, and the search %d; give both the same states", len(m.states), s.States)
	case slices.ContainsFunc(rule.Offsets, func(offset int) bool { return !slices.Contains(s.Offsets, offset) }):
		return nil, fmt.Errorf("has the offsets %v, and the search only %v; widen the search", rule.Offsets, s.Offsets)
	}
	table, read := make(search.Table, s.Rows()), make([]int, len(rule.Offsets))
	for row := range table {
		cells := automaton.Neighbourhood(row, s.States, len(s.Offsets))
		for i, offset := range rule.Offsets {
			read[i] = cells[slices.Index(s.Offsets, offset)]
		}
		table[row] = rule.Tables[0][automaton.Row(read, s.States)]
	}
	return table, nil
}

// IsSpace reports whether the model comes from NewSpace, and so has no rule of its own.
func (m *Model) IsSpace() bool { return m.space != nil }

// checkSpace refuses a space under a protocol that does not search, and the converse.
func (p *Point) checkSpace(searches bool) error {
	_, enumerates := p.recipe.(enumeration)
	switch {
	case searches != p.spec.Model.IsSpace():
		return errors.New("protocol search needs a space of rules as its model, and every other protocol a rule")
	case searches && enumerates:
		return errors.New("a search draws its initial rings at random; use random in place of enumerate")
	}
	return nil
}

func (v pointView) Space() *protocol.Space { return v.p.spec.Model.space }

func (v pointView) HistoryUnder(rule []uint8, steps int64) [][]uint8 {
	spec := v.p.spec
	spec.Model, _ = NewModel(spec.Model.states, Rule{Offsets: v.Space().Offsets, Next: func(cells []int) Outcome {
		return Certain(int(rule[automaton.Row(cells, v.Space().States)]))
	}})
	spec.Protocol, _ = LookupProtocol("classify", "")
	spec.Settings = nil
	p, err := NewPoint(spec)
	if err != nil {
		panic(err) // classify takes any rule on any ring
	}
	rows, err := p.History(context.Background(), 0, 0, steps)
	if err != nil {
		panic(fmt.Sprintf("protocol %s asks for too long a history: %v", v.p.spec.Protocol.Name, err))
	}
	return rows
}

func (v pointView) LeftMajorities(n int64) (count int64) {
	ready, r := v.p.prepared(), v.p.newRing()
	var seeder stream.InitialSeeder
	var g stream.Generator
	for sample := range n {
		seeder.Seed(&g, &ready.key, sample)
		ready.fill(r, sample, &g)
		count += BoolValue(r.Count(left) > r.Count(right)).Int
	}
	return count
}
