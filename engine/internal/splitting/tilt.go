package splitting

import (
	"math"

	"github.com/gklab/gklab/engine/internal/portablemath"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

// Splitting acts between steps. It cannot help a jump that needs many unlikely events in one
// step, and on a small ring such jumps can be most of the rate. Importance sampling does help.
//
// With K tilts, each move of one step from a ring x is drawn K more times, from laws q_1 ... q_K
// under which unlikely events are common. Under q_k, a cell takes a state with a chance in
// proportion to p^(1 - k/(K+1)), where p is its true chance. A ring y that has flipped or reached
// a higher level, whichever of the K+1 draws made it, keeps this share of the weight of x:
//
//	p(y) / (p(y) + q_1(y) + ... + q_K(y)).
//
// That is the balance heuristic of multiple importance sampling (Veach and Guibas, SIGGRAPH 1995).
// The draws make y with the chances in the denominator, so its expected weight is p(y), as
// without tilts. A jump then arrives as many light rings, not as a rare heavy one. Other tilted
// rings are dropped, and a trial goes on by the true law, so no weight is changed twice.

// A tilter draws steps from the tilted laws, one cell at a time.
type tilter struct {
	offsets []int
	states  int
	// For each tilt, and at neighbourhood*states + state: q, and q/p.
	chances, ratios [][]float64
	// starts has, for each slot, the neighbourhood*states of each cell before the step.
	starts [ring.MaxSlots][]int
	cells  []uint8 // scratch
	view   *ring.Ring
}

// newTilter tilts the last rule of the schedule, which alone applies after the relaxation.
func newTilter(c Config) *tilter {
	a := c.Automaton
	rule := a.Rules[len(a.Rules)-1]
	t := &tilter{
		offsets: rule.Offsets, states: a.States,
		chances: make([][]float64, c.Tilts), ratios: make([][]float64, c.Tilts),
		cells: make([]uint8, c.L), view: ring.New(c.L, a.Planes()),
	}
	for neighbourhood := range rule.Tables[0] {
		var p []float64
		for state, exact := range a.Probabilities(rule, neighbourhood) {
			byRule, _ := exact.Float64()
			p = append(p, float64((1-c.Alpha)*byRule)+float64(c.Alpha*c.Noise[state]))
		}
		for k := range c.Tilts {
			q := temper(p, 1-float64(k+1)/float64(c.Tilts+1))
			t.chances[k] = append(t.chances[k], q...)
			for state := range q {
				t.ratios[k] = append(t.ratios[k], q[state]/max(p[state], math.SmallestNonzeroFloat64))
			}
		}
	}
	return t
}

// temper returns the law in proportion to p^exponent. What is impossible stays so.
func temper(p []float64, exponent float64) []float64 {
	q, sum := make([]float64, len(p)), 0.0
	for state := range p {
		if p[state] > 0 {
			q[state] = portablemath.Exp(float64(exponent * portablemath.Log(p[state])))
			sum += q[state]
		}
	}
	for state := range q {
		q[state] /= sum
	}
	return q
}

// setStart notes the ring from which a slot is about to step.
func (t *tilter) setStart(slot int, cells []uint64) {
	t.view.Words = cells
	L := len(t.cells)
	for x := range L {
		t.cells[x] = t.view.Get(x)
	}
	start := append(t.starts[slot][:0], make([]int, L)...)
	for _, offset := range t.offsets {
		neighbour := (offset%L + L) % L
		for x := range start {
			start[x] = (start[x] + int(t.cells[neighbour])) * t.states
			neighbour++
			if neighbour == L {
				neighbour = 0
			}
		}
	}
	t.starts[slot] = start
}

// draw fills cells with a step from the slot's start under one tilt, and returns the
// number of its left cells.
func (t *tilter) draw(slot, tilt int, cells []uint64, g *stream.Generator) (lefts int) {
	clear(cells)
	t.view.Words = cells
	for x, at := range t.starts[slot] {
		u, state := uniform(g), 0
		for s, q := range t.chances[tilt][at:][:t.states] {
			if q > 0 { // so that rounding cannot pick a state that is impossible
				state = s
			}
			u -= q
			if u < 0 {
				break
			}
		}
		if state != right {
			t.view.Set(x, uint8(state))
		}
		if state == left {
			lefts++
		}
	}
	return lefts
}

// share returns the part of its start's weight that a ring in the slot keeps.
func (t *tilter) share(slot int, cells []uint64) float64 {
	t.view.Words = cells
	for x := range t.cells {
		t.cells[x] = t.view.Get(x)
	}
	sum := 1.0
	for _, ratios := range t.ratios {
		product := 1.0
		for x, at := range t.starts[slot] {
			product = float64(product * ratios[at+int(t.cells[x])])
		}
		sum += product
	}
	return 1 / sum
}

// tilted reports whether moves of that length get tilted draws. The chance of the outcome of
// several steps is not known, so only single steps do.
func (r *Repeat) tilted(steps int64) bool { return r.Tilts > 0 && steps == 1 }

// share returns the part of its weight that the ring in a slot keeps after an ordinary move.
func (r *Repeat) share(steps int64, slot int, cells []uint64) float64 {
	if r.Forcing > 0 && r.stage == fluxStage {
		return 0 // the forced draw stands for it
	}
	if !r.tilted(steps) {
		return 1
	}
	return r.tilter.share(slot, cells)
}

// cellWork is the work of reading or drawing one cell on its own.
const cellWork = 3

// tiltWork returns about the work that tilts add to one move.
func (r *Repeat) tiltWork(steps int64) float64 {
	if !r.tilted(steps) {
		return 0
	}
	return float64((r.Tilts+1)*r.L*cellWork + r.Tilts*measureWork)
}

// drawTilted makes the tilted draws from the starts of the given slots, and counts those that
// flip or pass the current level.
func (r *Repeat) drawTilted(slots []int) {
	if len(slots) == 0 {
		return
	}
	r.Work += int64(len(slots) * (r.Tilts + 1) * r.L * cellWork)
	for tilt := range r.Tilts {
		group := r.group[:0]
		var slotOf [ring.MaxSlots]int // of each ring in the group
		for _, slot := range slots {
			cells := r.newCells()
			if r.tilter.draw(slot, tilt, cells, &r.random) > r.Threshold {
				r.countFlip(r.tilter.share(slot, cells))
				r.recycle(cells)
				continue
			}
			slotOf[len(group)] = slot
			group = append(group, walker{cells: cells})
		}
		r.measure(group)
		for i, w := range group {
			if w.height >= r.interfaces[r.stage+1] {
				r.countLanding(w, r.tilter.share(slotOf[i], w.cells))
			} else {
				r.recycle(w.cells)
			}
		}
	}
}
