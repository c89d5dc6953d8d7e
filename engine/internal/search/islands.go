package search

import (
	"cmp"
	"slices"

	"github.com/gklab/gklab/engine/internal/serial"
)

// This file is the default method. A population soon settles on one strategy, which it then
// only refines, and which strategy that is decides how far it gets. So there are many small
// populations, the islands. They evolve apart for a round, the best quarter goes on to the next,
// and so on until one is left. The first round takes half the effort, and the others share the rest.

const (
	parents, children = 16, 64 // of a generation
	maxIslands        = 1024
)

type islands struct {
	*Search
	whole, symmetric *genome
	rounds           int64
	// settling is about the work after which a population has found its strategy.
	settling  int64
	firstTurn int64 // the work of one island in the first round

	all     []island
	round   int64
	current int  // the island that is evolving
	playoff bool // the present race is among its parents alone, to end its round
}

type island struct {
	rules     []Table // the parents, best first; nil until it begins
	start     int     // the index of the rule that it started from, or -1
	symmetric bool    // it keeps to the symmetric genome, until near the end
	ease      int     // of its rings: see race
	work      int64
	began     int64 // the search's work when the present race began
	score     int64 // in its latest playoff, in millionths; unmeasured before
}

func newIslands(s *Search, sample int64) *islands {
	m := &islands{Search: s, whole: s.Space.genome(s.Space.Reflection), symmetric: s.Space.symmetricGenome(), rounds: 1}
	m.settling = 40_000 * int64(len(m.symmetric.genes)*s.Noise.Planes()) * max(s.MaxSteps, 1)
	n := max(1, len(s.Space.Start), int(min(s.Effort/2/m.settling, maxIslands)))
	for k := n; k > 1; k = survivors(k) {
		m.rounds++
	}
	m.firstTurn = s.Effort / min(m.rounds, 2) / int64(n)
	for i := range n {
		// Every fourth island is free of the symmetry, in case the task is better done without. The
		// count goes on from sample to sample, which may have only one island each.
		x := island{start: -1, symmetric: (int64(i)+sample)%4 != 3, ease: easeUnit - 1, score: unmeasured}
		if starts := len(s.Space.Start); starts > 0 {
			x.start, x.ease = i%starts, 0
			x.symmetric = m.symmetric.holds(s.Space.Start[x.start])
			if s.Mutations > 0 { // after which the rule may get no hard ring right
				x.ease = easeUnit / 3
			}
		}
		m.all = append(m.all, x)
	}
	return m
}

// survivors returns how many of n islands go on to the next round.
func survivors(n int) int { return (n + 3) / 4 }

// deadline returns the work at which the present island's turn ends.
func (m *islands) deadline() int64 {
	if m.round == 0 {
		return m.firstTurn * int64(m.current+1)
	}
	round := m.Effort / 2 / (m.rounds - 1)
	return m.Effort/2 + (m.round-1)*round + round/int64(len(m.all))*int64(m.current+1)
}

func (m *islands) nextRace(ended *race) *race {
	x := &m.all[m.current]
	switch {
	case ended == nil:
	case m.playoff:
		m.endPlayoff(x, ended)
		if m.round == m.rounds {
			return nil
		}
		x = &m.all[m.current]
	default:
		m.endGeneration(x, ended)
		m.playoff = m.Work >= m.deadline()
	}
	x.began = m.Work
	if m.playoff {
		affordable := max(largeBlock, m.Effort/8/parents/m.MaxSteps)
		return newRace(x.rules, 1, min(16*m.ringsFor(x), affordable), 0)
	}
	rings := int64(smallBlock)
	if x.ease == 0 {
		rings = m.ringsFor(x)
	}
	return newRace(m.breed(x), parents, rings, x.ease)
}

// ringsFor returns the rings of a generation. They grow with the island's work, since ever
// smaller differences have to be told apart.
func (m *islands) ringsFor(x *island) int64 {
	return largeBlock * min(1+x.work/(2*m.settling), 64)
}

// endGeneration takes the winners of a race as the new parents. Random rules get no hard ring
// right but by chance, so the rings start easy. They get harder whenever most parents do well on
// them, and are the point's own before the first round is over.
func (m *islands) endGeneration(x *island, ended *race) {
	x.rules = ended.rules()
	x.work += m.Work - x.began
	if 5*ended.entries[len(ended.entries)/2].correct > 4*ended.rings {
		x.ease = x.ease * 7 / 8
	}
	if x.ease > 0 {
		x.ease = min(x.ease, int(max(0, easeUnit-x.work/(1+m.firstTurn*3/4/easeUnit))))
	}
}

// endPlayoff puts the island's best rule first, and goes on to the next island.
func (m *islands) endPlayoff(x *island, ended *race) {
	winner := ended.entries[0]
	others := slices.DeleteFunc(slices.Clone(x.rules), func(rule Table) bool { return slices.Equal(rule, winner.rule) })
	x.rules, x.score = append([]Table{winner.rule}, others...), winner.correct*1_000_000/ended.rings
	m.playoff = false
	m.current++
	if m.current == len(m.all) {
		slices.SortStableFunc(m.all, func(a, b island) int { return cmp.Compare(b.score, a.score) })
		m.all, m.current = m.all[:survivors(len(m.all))], 0
		m.round++
	}
}

// breed returns the island's parents and their children, all different.
func (m *islands) breed(x *island) []Table {
	if x.rules == nil && x.start >= 0 {
		x.rules = []Table{m.mutant(x)}
	}
	rules := slices.Clone(x.rules)
	for tries := 0; len(rules) < parents+children && tries < 8*children; tries++ { // a small space runs out
		child := m.child(x)
		if !slices.ContainsFunc(rules, func(rule Table) bool { return slices.Equal(rule, child) }) {
			rules = append(rules, child)
		}
	}
	return rules
}

// mutant returns an island's rule to start from, with Options.Mutations different genes changed.
// It spares the uniform rings, without which a rule can do no task.
func (m *islands) mutant(x *island) Table {
	g, rule := m.whole, slices.Clone(m.Space.Start[x.start])
	if x.symmetric {
		g = m.symmetric
	}
	var open []int
	for i, gene := range g.genes {
		if len(gene.states) > 1 && gene.row != m.Space.uniformRow(right) && gene.row != m.Space.uniformRow(left) {
			open = append(open, i)
		}
	}
	for range min(m.Mutations, len(open)) {
		k := m.random.Below(len(open))
		g.mutate(rule, open[k], &m.random)
		open = slices.Delete(open, k, k+1)
	}
	return rule
}

// child returns a new rule for an island. Seven in ten take each gene from either of two
// parents. Then genes mutate, 1.2 on average.
func (m *islands) child(x *island) Table {
	g, r := m.whole, &m.random
	if x.symmetric && (m.Work < m.Effort-m.Effort/8 || r.Below(4) > 0) {
		g = m.symmetric
	}
	if x.rules == nil {
		return m.founder(g)
	}
	parent := func() Table { return x.rules[r.Below(len(x.rules))] }
	child := slices.Clone(parent())
	if r.Below(10) < 7 {
		child = g.cross(child, parent(), func(int) bool { return r.Below(2) == 1 })
	}
	for r.Below(20) < 11 {
		g.mutate(child, r.Below(len(g.genes)), r)
	}
	return child
}

// founder returns a random rule that treats the uniform rings as the task needs.
func (m *islands) founder(g *genome) Table {
	rule := g.random(&m.random)
	for i := range g.genes {
		for _, state := range []int{right, left} {
			next := uint8(state)
			if m.Task == Synchronise {
				next = uint8(right + left - state)
			}
			if x := &g.genes[i]; x.row == m.Space.uniformRow(state) && slices.Contains(x.states, next) {
				g.set(rule, x, next)
			}
		}
	}
	return rule
}

func (m *islands) best() (Table, int) {
	leader := slices.MaxFunc(m.all, func(a, b island) int { return cmp.Compare(a.score, b.score) })
	return leader.rules[0], leader.start
}

func (m *islands) serialise(z *serial.Serialiser) {
	serial.List(z, &m.all, func(x *island) {
		serial.List(z, &x.rules, func(rule *Table) { m.Space.serialise(z, rule) })
		serial.Integer(z, &x.start, -1, len(m.Space.Start)-1)
		z.Flag(&x.symmetric)
		serial.Integer(z, &x.ease, 0, easeUnit-1)
		z.Counts(&x.work, &x.began)
		serial.Integer(z, &x.score, unmeasured, 1_000_000)
		z.Require(x.score == unmeasured || x.rules != nil)
	})
	serial.Integer(z, &m.round, 0, m.rounds)
	serial.Integer(z, &m.current, 0, len(m.all)-1)
	z.Flag(&m.playoff)
	z.Require(len(m.all) > 0 && (m.current == 0 || m.all[0].rules != nil))
}
