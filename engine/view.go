package engine

import (
	"fmt"
	"slices"

	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/protocol"
)

// This file is what a protocol sees of the engine: the interfaces Point, Ring and Cells of
// package protocol.

// A pointView is a protocol.Point.
type pointView struct{ p *Point }

func (v pointView) L() int                 { return v.p.spec.L }
func (v pointView) Alpha() float64         { return v.p.alpha }
func (v pointView) Noise() []float64       { return floats(v.p.replacement) }
func (v pointView) States() []string       { return v.p.spec.Model.States() }
func (v pointView) Absorbing() []int       { return v.p.spec.Model.Absorbing() }
func (v pointView) Rules() []protocol.Rule { return v.p.spec.Model.rules() }
func (v pointView) Deterministic() bool    { return v.p.deterministic() }

func (v pointView) Dynamics() protocol.Dynamics {
	m := v.p.spec.Model
	return protocol.Dynamics{RandomSequential: m.IsRandomSequential(), Period: m.Period()}
}

func (v pointView) NewCells() protocol.Cells { return v.p.newCells() }

func (v pointView) Setting(name string) int64 {
	if !v.Has(name) {
		return 0
	}
	return v.p.spec.Settings[name]
}

func (v pointView) Has(name string) bool {
	_, ok := v.p.spec.Settings[name]
	if !ok && v.p.spec.Protocol.setting(name) == nil {
		panic(fmt.Sprintf("protocol %s reads the setting %q, which is not among its Settings", v.p.spec.Protocol.Name, name))
	}
	return ok
}

func (v pointView) IsModel(name string) bool {
	builtin, ok := LookupBuiltin(name)
	if !ok {
		return false
	}
	model, err := builtin.Build(v.p.spec.L, nil)
	return err == nil && model.digest == v.p.spec.Model.digest
}

func (v pointView) StartsAll(state int) bool {
	pattern, _ := v.p.recipe.(Pattern)
	return len(pattern) == 1 && pattern[0].State == state
}

// A ringView is a protocol.Ring: one copy of the ring in a lane.
type ringView struct {
	*lane
	copy int // 1 for the twin
}

func (v *ringView) Sample() int64 { return v.sample }

func (v *ringView) Step() int64 {
	if v.flippedAt > 0 {
		return v.flippedAt
	}
	return v.step
}

func (v *ringView) Absorbed() (state int, ok bool) { return max(v.absorbedIn, 0), v.absorbedIn >= 0 }
func (v *ringView) Flipped() bool                  { return v.flippedAt >= 0 }

func (v *ringView) Count(state int) int64 {
	s := v.lanes
	if v.flippedAt >= 0 || uint(state) >= uint(s.states) {
		v.refuseIfFlipped()
		return 0
	}
	if v.fresh {
		return int64(s.cells[0].ring.Count(state))
	}
	if v.copy > 0 {
		return int64(s.batches[v.copy].Count(state)[v.slot])
	}
	// The kernels count all lanes at once, and other lanes often ask at the same step.
	if s.counted>>state&1 == 0 {
		s.counts[state] = *s.batches[0].Count(state)
		s.counted |= 1 << state
	}
	return int64(s.counts[state][v.slot])
}

func (v *ringView) Cells() protocol.Cells {
	v.refuseIfFlipped()
	v.fresh = false
	cells := v.lanes.cells[v.copy]
	v.lanes.batches[v.copy].Get(v.slot, cells.ring)
	return cells
}

func (v *ringView) SetCells(cells protocol.Cells) {
	v.refuseIfFlipped()
	v.fresh, v.lanes.counted = false, 0
	v.lanes.batches[v.copy].Put(v.slot, cells.(*cellsView).ring)
}

func (v *ringView) Twin() protocol.Ring {
	if len(v.lanes.batches) < 2 {
		panic(noTwin)
	}
	return &v.views[1]
}

const noTwin = "a protocol asks for the twin of a ring, but its History has none; set Twin"

func (v *ringView) refuseIfFlipped() {
	if v.flippedAt >= 0 {
		panic("a protocol reads the cells of a ring that has flipped, but only the step of the flip is known; test Flipped first")
	}
}

// A cellsView is a protocol.Cells.
type cellsView struct {
	ring   *ring.Ring
	states int

	// matchers count the observables of one point. Each is made when it is first needed.
	matching *Point
	matchers []*ring.Matcher
}

func (p *Point) newCells() *cellsView {
	return &cellsView{ring: p.newRing(), states: len(p.spec.Model.states)}
}

func (c *cellsView) At(x int) int { return int(c.ring.Get(c.position(x))) }

func (c *cellsView) Set(x, state int) {
	if state < 0 || state >= c.states {
		panic(fmt.Sprintf("a protocol sets a cell to state %d, but the model has %d states", state, c.states))
	}
	c.ring.Set(c.position(x), uint8(state))
}

func (c *cellsView) position(x int) int {
	if uint(x) >= uint(c.ring.L) {
		panic(fmt.Sprintf("a protocol asks for cell %d, but the ring has the cells 0 to %d", x, c.ring.L-1))
	}
	return x
}

func (c *cellsView) Count(state int) int64 {
	if state < 0 || state >= c.states {
		return 0
	}
	return int64(c.ring.Count(state))
}

func (c *cellsView) VisitOutside(state int, visit func(x int)) { c.ring.Outside(state, visit) }

func (c *cellsView) Distance(other protocol.Cells) int64 {
	return int64(c.ring.Distance(other.(*cellsView).ring))
}

func (c *cellsView) Pack(list []int64) []int64 {
	list = slices.Grow(list, len(c.ring.Words))
	for _, word := range c.ring.Words {
		list = append(list, int64(word))
	}
	return list
}

func (c *cellsView) Unpack(list []int64) (rest []int64) {
	for i := range c.ring.Words {
		c.ring.Words[i] = uint64(list[i])
	}
	return list[len(c.ring.Words):]
}
