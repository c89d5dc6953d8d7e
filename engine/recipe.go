package engine

import (
	"errors"
	"fmt"
	"math/big"
	"slices"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A Recipe makes the initial ring of each sample: it is a [Counts], a [Random], a [Pattern],
// [UniformDensity] or an [Enumeration]. States are numbered as in [Model.States].
type Recipe interface {
	// resolve checks the recipe and returns the one spelling that all equal ones have.
	resolve(L, states int) (resolved, error)
}

type resolved interface {
	// String returns the text that stands for the recipe in a point's key.
	String() string
	filler(L, planes int) filler
}

// A filler overwrites a ring with the initial one of a sample, whatever bits its words held.
type filler func(r *ring.Ring, sample int64, g *stream.Generator)

// Counts places N[s] cells of each state s uniformly at random. Each other cell takes one
// of the states in Rest, uniformly and independently.
type Counts struct {
	N    []int
	Rest []int
}

// Random gives each cell state s with a probability in proportion to Weights[s].
// A nil weight is 0.
type Random struct{ Weights []*big.Rat }

// A Pattern lists the cells from the first on, as runs whose lengths add up to L.
type Pattern []Run

// A Run is a stretch of cells in one state.
type Run struct{ State, Length int }

// UniformDensity draws the number of right cells uniformly from 0 to L, makes the other
// cells left, and shuffles them.
type UniformDensity struct{}

func (c Counts) resolve(L, states int) (resolved, error) {
	if len(c.N) > states || slices.ContainsFunc(c.Rest, func(s int) bool { return s < 0 || s >= states }) {
		return nil, errNoSuchState
	}
	n, rest, free := make([]int, states), slices.Compact(slices.Sorted(slices.Values(c.Rest))), int64(L)
	for state, count := range c.N {
		if count < 0 || count > L {
			return nil, fmt.Errorf("a count is %d; each must be from 0 to L = %d", count, L)
		}
		n[state], free = count, free-int64(count)
	}
	switch {
	case free < 0 || free > 0 && len(rest) == 0:
		return nil, fmt.Errorf("the counts add up to %d, not to L = %d; correct them, or list states under rest", int64(L)-free, L)
	case free == 0:
		rest = nil
	case len(rest) == 1:
		n[rest[0]], rest = n[rest[0]]+int(free), nil
	case free == int64(L):
		return evenOver(rest, states).resolve(L, states)
	}
	if state := slices.Index(n, L); state >= 0 {
		return Pattern{{state, L}}, nil
	}
	return Counts{n, rest}, nil
}

var errNoSuchState = errors.New("the initial recipe names a state that the model lacks")

func evenOver(listed []int, states int) Random {
	weights := make([]*big.Rat, states)
	for _, state := range listed {
		weights[state] = big.NewRat(1, 1)
	}
	return Random{weights}
}

// String returns the recipe as a point's key spells it.
func (c Counts) String() string { return fmt.Sprintf("counts %v rest %v", c.N, c.Rest) }

// filler places the classes of cells from the smallest to the largest, which takes the
// cells that remain. That keeps most of the ring free while cells are being drawn.
func (c Counts) filler(L, planes int) filler {
	type class struct{ state, size int }
	var classes []class
	free := L
	for state, n := range c.N {
		classes, free = append(classes, class{state, n}), free-n
	}
	restClass := len(c.N)
	classes = slices.DeleteFunc(append(classes, class{restClass, free}), func(k class) bool { return k.size == 0 })
	slices.SortStableFunc(classes, func(a, b class) int { return a.size - b.size })
	var fillRest func(*ring.Ring, *stream.Generator)
	if free > 0 {
		weights, _ := normalise(evenOver(c.Rest, len(c.N)).Weights, len(c.N))
		fillRest = Random{weights}.assigner()
	}
	return func(r *ring.Ring, _ int64, g *stream.Generator) {
		r.Clear()
		free := L
		for _, k := range classes {
			r.Choose(k.size, free, g)
			free -= k.size
			if k.state == restClass {
				r.Within(func() { fillRest(r, g) })
			} else {
				r.Assign(k.state)
			}
		}
	}
}

// normalise turns weights into probabilities, one for each state.
func normalise(weights []*big.Rat, states int) ([]*big.Rat, error) {
	if len(weights) > states {
		return nil, fmt.Errorf("there are %d weights for %d states", len(weights), states)
	}
	sum := new(big.Rat)
	for _, w := range weights {
		if w != nil && w.Sign() < 0 {
			return nil, fmt.Errorf("weight %s is negative; use 0 or more", w.RatString())
		} else if w != nil {
			sum.Add(sum, w)
		}
	}
	if sum.Sign() == 0 {
		return nil, errors.New("all weights are 0; give at least one state a positive weight")
	}
	p := make([]*big.Rat, states)
	for state := range p {
		p[state] = new(big.Rat)
		if state < len(weights) && weights[state] != nil {
			p[state].Quo(weights[state], sum)
		}
	}
	return p, nil
}

func (w Random) resolve(L, states int) (resolved, error) {
	p, err := normalise(w.Weights, states)
	if err != nil {
		return nil, err
	}
	if state := slices.IndexFunc(p, func(p *big.Rat) bool { return p.IsInt() && p.Sign() > 0 }); state >= 0 {
		return Pattern{{state, L}}, nil
	}
	return Random{p}, nil
}

// String returns the recipe as a point's key spells it.
func (w Random) String() string { return "random" + automaton.Rationals(w.Weights) }

func (w Random) filler(_, _ int) filler {
	if len(w.Weights) == 2 {
		chance := ring.NewChance(w.Weights[0])
		return func(r *ring.Ring, _ int64, g *stream.Generator) { r.FillBinary(chance, g) }
	}
	assign := w.assigner()
	return func(r *ring.Ring, _ int64, g *stream.Generator) {
		r.Clear()
		assign(r, g)
	}
}

// assigner returns a function that fills the free cells.
func (w Random) assigner() func(*ring.Ring, *stream.Generator) {
	var chances []ring.Chance
	for _, p := range append(automaton.Conditional(w.Weights), big.NewRat(1, 1)) {
		chances = append(chances, ring.NewChance(p))
	}
	return func(r *ring.Ring, g *stream.Generator) {
		for state, chance := range chances {
			r.ChooseEach(chance, g)
			r.Assign(state)
		}
	}
}

func (p Pattern) resolve(L, states int) (resolved, error) {
	var runs Pattern
	var total int64
	for _, run := range p {
		if run.State < 0 || run.State >= states {
			return nil, errNoSuchState
		}
		if run.Length < 0 || run.Length > L {
			return nil, fmt.Errorf("a run has %d cells; each must have from 0 to L = %d", run.Length, L)
		}
		if last := len(runs) - 1; last >= 0 && runs[last].State == run.State {
			runs[last].Length += run.Length
		} else if run.Length > 0 {
			runs = append(runs, run)
		}
		total += int64(run.Length)
	}
	if total != int64(L) {
		return nil, fmt.Errorf("the pattern has %d cells, not L = %d; correct it, or give a background", total, L)
	}
	return runs, nil
}

// String returns the recipe as a point's key spells it.
func (p Pattern) String() string {
	text := []byte("pattern")
	for _, run := range p {
		text = fmt.Appendf(text, " %d*%d", run.Length, run.State)
	}
	return string(text)
}

func (p Pattern) filler(L, planes int) filler {
	model, i := ring.New(L, planes), 0
	for _, run := range p {
		for end := i + run.Length; i < end; i++ {
			if run.State != 0 {
				model.Set(i, uint8(run.State))
			}
		}
	}
	words := model.Words
	return func(r *ring.Ring, _ int64, _ *stream.Generator) { copy(r.Words, words) }
}

func (u UniformDensity) resolve(_, _ int) (resolved, error) { return u, nil }

// String returns the recipe as a point's key spells it.
func (UniformDensity) String() string { return "uniform density" }

func (UniformDensity) filler(L, _ int) filler {
	return func(r *ring.Ring, _ int64, g *stream.Generator) {
		r.Clear()
		fewer, more, n := right, left, g.Below(L+1)
		if 2*n > L {
			fewer, more, n = left, right, L-n
		}
		r.Choose(n, L, g)
		r.Assign(fewer)
		r.ChooseAll()
		r.Assign(more)
	}
}
