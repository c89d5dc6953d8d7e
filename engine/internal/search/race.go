package search

import (
	"cmp"
	"slices"

	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A race ranks rules by how many rings they get right. All see the same rings and the same
// noise, so that chance affects them alike. The rings come in blocks, and after each block the
// rules that have fallen clearly behind drop out.
type race struct {
	entries []entry // still in the race; the best first, between blocks
	keep    int     // so many stay to the end
	rings   int64   // in all
	// The rings are the point's own, but each has a random share of up to ease/easeUnit of its cells
	// set to its majority. With uniformDensity they are Mitchell's instead.
	ease int

	seen int64            // rings in the finished blocks
	next int              // the entry to run next on the present block
	seed stream.Generator // of that block
}

// An entry is a rule in a race.
type entry struct {
	rule    Table
	correct int64
}

const (
	easeUnit       = 256
	uniformDensity = -1
)

func newRace(rules []Table, keep int, rings int64, ease int) *race {
	r := &race{keep: min(keep, len(rules)), rings: rings, ease: ease}
	for _, rule := range rules {
		r.entries = append(r.entries, entry{rule: rule})
	}
	return r
}

func (r *race) isOver() bool { return r.seen == r.rings }

// blockSize returns the number of rings in the present block. The first blocks are small,
// since most rules do not outlast them.
func (r *race) blockSize() int {
	size := int64(largeBlock)
	if r.seen < largeBlock && (r.keep < len(r.entries) || r.seen > 0) {
		size = smallBlock
	}
	return int(min(size, r.rings-r.seen))
}

// endBlock ranks the entries, and drops those that are unlikely to catch up with the last that
// is to stay. Two good rules disagree on about a fifth of the rings, so after n rings the gap
// between them has a standard error of √(n/5). A gap of √n is over twice that.
func (r *race) endBlock() {
	r.seen, r.next = r.seen+int64(r.blockSize()), 0
	slices.SortStableFunc(r.entries, func(a, b entry) int { return cmp.Compare(b.correct, a.correct) })
	last := r.entries[r.keep-1].correct
	r.entries = slices.DeleteFunc(r.entries, func(e entry) bool { return e.correct < last && (last-e.correct)*(last-e.correct) > r.seen })
	if r.isOver() {
		r.entries = r.entries[:r.keep]
	}
}

// rules returns those in the race, the best first.
func (r *race) rules() []Table {
	rules := make([]Table, len(r.entries))
	for i, e := range r.entries {
		rules[i] = e.rule
	}
	return rules
}

// advanceRace runs one rule on one block.
func (s *Search) advanceRace(r *race) {
	t := s.trial
	if r.blockSize() <= smallBlock {
		t = t.small
	}
	if r.next == 0 {
		r.seed = stream.Generator{A: s.random.Next(), B: s.random.Next(), C: s.random.Next(), Counter: 1}
	}
	if r.next == 0 || !s.filled {
		s.fill(t, r)
		s.filled = true
	}
	e := &r.entries[r.next]
	var o outcome
	if s.queue != nil {
		o = s.queue.run(e.rule)
	} else {
		o = t.run(e.rule)
	}
	e.correct += count(&o.correct)
	s.Work += max(o.steps, 1) * int64(r.blockSize()) // so that the effort runs out whatever the rules
	s.Needed += o.needed
	r.next++
	if r.next == len(r.entries) {
		r.endBlock()
	}
}

// fill makes the present block of a race in a trial.
func (s *Search) fill(t *trial, r *race) {
	g, n := r.seed, 0
	next := func(cells *ring.Ring) bool {
		if r.ease == uniformDensity {
			fillUniformDensity(cells, n%2, &g)
		} else {
			s.Fill(cells, &g)
		}
		n++
		if r.ease > 0 {
			s.makeEasier(cells, g.Below(r.ease+1), &g)
		}
		if s.Task == Parity {
			return cells.Count(right)%2 == 0
		}
		return majority(cells) == left
	}
	if s.queue != nil {
		s.queue.fill(s.packer.ring, r.blockSize(), next)
		return
	}
	s.packer.pack(&t.block, r.blockSize(), next)
	t.seedNoise(&g)
}

// majority returns right or left, and right in a tie.
func majority(cells *ring.Ring) int {
	if cells.Count(left) > cells.Count(right) {
		return left
	}
	return right
}

// makeEasier sets each cell to the ring's majority with probability share/easeUnit.
func (s *Search) makeEasier(cells *ring.Ring, share int, g *stream.Generator) {
	state := majority(cells)
	stream.FillCoarse(s.chosen, g, uint64(share), 8)
	for word, chosen := range s.chosen {
		chosen &= cells.Mask(word)
		for p := range cells.Planes {
			cells.Words[word*cells.Planes+p] &^= chosen
		}
		cells.Words[word*cells.Planes] |= chosen & -uint64(state)
	}
}

// fillUniformDensity makes a ring of right and left in which the given state has the majority,
// and the number of cells in the other is uniform.
func fillUniformDensity(cells *ring.Ring, state int, g *stream.Generator) {
	cells.Clear()
	cells.Choose(g.Below((cells.L+1)/2), cells.L, g)
	cells.Assign(right + left - state)
	cells.ChooseAll()
	cells.Assign(state)
}
