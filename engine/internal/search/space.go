// Package search looks for the rule that does a task of protocol classify best. One [Search] is
// one sample of protocol search, and docs/search.md describes it for users.
//
// A [Space] is the rules that may be tried. A method breeds a generation of them, and a race
// (race.go) ranks those on rings that all share. The rings are packed one to a bit (block.go),
// so that a step of one rule covers up to 512 of them (trial.go); queue.go is a short cut for the
// standard task. There are two methods: the
// default one (islands.go), and Mitchell's genetic algorithm (mitchell.go). At the end, the
// best rule is measured on rings that played no part in choosing it (search.go).
package search

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/stream"
)

// The states that the tasks are about.
const right, left = 0, 1

// A Table is a deterministic rule: the next state for each neighbourhood, in the order of
// automaton.Row.
type Table []uint8

// A Space is the deterministic rules of some states and offsets.
type Space struct {
	States  int
	Offsets []int // rising
	// Reflection, if it is not nil, keeps the rules that are their own mirror image once each
	// state s is renamed Reflection[s].
	Reflection []int
	// Start has the rules to start from. Without any, a search starts from random rules.
	Start []Table
}

// Rows returns the number of neighbourhoods.
func (s *Space) Rows() int {
	rows := 1
	for range s.Offsets {
		rows *= s.States
	}
	return rows
}

// String returns the text that stands for the space in a point's key.
func (s *Space) String() string {
	text := fmt.Appendf(nil, "space\nstates %d\noffsets %v\nreflection %v\n", s.States, s.Offsets, s.Reflection)
	for _, rule := range s.Start {
		text = fmt.Appendf(text, "start %v\n", rule)
	}
	return string(text)
}

// Check reports what makes the space empty, or its rules to start from no part of it.
func (s *Space) Check() error {
	if s.Reflection == nil {
		return nil
	}
	if !s.mirrorsOffsets() {
		return errors.New("a reflection needs the negative of every offset; add those, or remove the reflection")
	}
	g := s.genome(s.Reflection)
	if slices.ContainsFunc(g.genes, func(x gene) bool { return len(x.states) == 0 }) {
		return errors.New("no rule has this reflection, since some neighbourhood is its own image and no state is; add the offset 0")
	}
	if i := slices.IndexFunc(s.Start, func(rule Table) bool { return !g.holds(rule) }); i >= 0 {
		return fmt.Errorf("rule %d of start does not have this reflection; remove the one or the other", i+1)
	}
	return nil
}

func (s *Space) mirrorsOffsets() bool {
	return !slices.ContainsFunc(s.Offsets, func(offset int) bool { return !slices.Contains(s.Offsets, -offset) })
}

// uniformRow returns the neighbourhood whose cells are all in one state.
func (s *Space) uniformRow(state int) int {
	return automaton.Row(slices.Repeat([]int{state}, len(s.Offsets)), s.States)
}

// fates returns a bit for each state whose uniform ring a rule keeps, and one for each whose
// uniform ring it takes through others and back.
func (s *Space) fates(rule Table) (absorbing, blinking uint) {
	for start := range s.States {
		state := start
		for period := 1; period <= s.States; period++ {
			state = int(rule[s.uniformRow(state)])
			if state == start && period == 1 {
				absorbing |= 1 << start
			} else if state == start {
				blinking |= 1 << start
			}
		}
	}
	return absorbing, blinking &^ absorbing
}

// radius returns the distance of the farthest neighbour.
func (s *Space) radius() int { return max(-s.Offsets[0], s.Offsets[len(s.Offsets)-1], 0) }

// A genome divides the rows of a table into genes, each of which can be changed on its own
// without breaking a reflection.
type genome struct {
	rows   int
	rename []int // nil without a reflection
	genes  []gene
}

// A gene is a row with its mirror image, which may be the same row, and the states that it can have.
type gene struct {
	row, image int
	states     []uint8
}

func (s *Space) genome(reflection []int) *genome {
	g := &genome{rows: s.Rows(), rename: reflection}
	for row := range g.rows {
		x := gene{row: row, image: row}
		if reflection != nil {
			cells := automaton.Neighbourhood(row, s.States, len(s.Offsets))
			slices.Reverse(cells)
			for i, state := range cells {
				cells[i] = reflection[state]
			}
			x.image = automaton.Row(cells, s.States)
		}
		for state := range s.States {
			if reflection == nil || x.image != row || reflection[state] == state {
				x.states = append(x.states, uint8(state))
			}
		}
		if x.image >= row {
			g.genes = append(g.genes, x)
		}
	}
	return g
}

// symmetricGenome returns the genome of those rules of the space that treat right and left as
// mirror images of each other, as the best known classifiers do. If the space has a reflection
// already, or no such rules, it returns that of the whole space.
func (s *Space) symmetricGenome() *genome {
	if s.Reflection != nil || !s.mirrorsOffsets() || !slices.Contains(s.Offsets, 0) {
		return s.genome(s.Reflection)
	}
	swap := []int{left, right}
	for state := 2; state < s.States; state++ {
		swap = append(swap, state)
	}
	return s.genome(swap)
}

func (g *genome) set(rule Table, x *gene, state uint8) {
	if g.rename != nil {
		rule[x.image] = uint8(g.rename[state])
	}
	rule[x.row] = state
}

// holds reports whether a rule has the genome's reflection.
func (g *genome) holds(rule Table) bool {
	return g.rename == nil || !slices.ContainsFunc(g.genes, func(x gene) bool { return int(rule[x.image]) != g.rename[rule[x.row]] })
}

// random returns a rule whose genes are uniform and independent.
func (g *genome) random(r *stream.Generator) Table {
	rule := make(Table, g.rows)
	for i := range g.genes {
		x := &g.genes[i]
		g.set(rule, x, x.states[r.Below(len(x.states))])
	}
	return rule
}

// mutate gives gene i another of its states, if it has one.
func (g *genome) mutate(rule Table, i int, r *stream.Generator) {
	x := &g.genes[i]
	if n := len(x.states); n > 1 {
		g.set(rule, x, x.states[(slices.Index(x.states, rule[x.row])+1+r.Below(n-1))%n])
	}
}

// cross returns the rule that has the genes of b where fromB says so, and otherwise those of a.
func (g *genome) cross(a, b Table, fromB func(gene int) bool) Table {
	child := slices.Clone(a)
	for i, x := range g.genes {
		if fromB(i) {
			child[x.row], child[x.image] = b[x.row], b[x.image]
		}
	}
	return child
}
