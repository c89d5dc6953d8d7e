package splitting

import (
	"math/big"
	"slices"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/portablemath"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/serial"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A forcer moves rings under noise that has been raised in some cells, and lists their errors.
//
// The kernels do not tell where their noise strikes. So the forcer's batch steps by the rule
// alone, and the forcer adds the noise one cell at a time, which is cheap where errors are rare.
type forcer struct {
	L     int
	batch *ring.Batch

	alpha, hitRate float64   // hitRate is -ln(1 - alpha)
	noise          []float64 // the chance of each state to be the replacement
	// targets[s] are the states that count as an error in a cell that the rule has put in the
	// state s: all others that noise can give. If it gives only s, that is the one target.
	targets [][]uint8

	// For each slot: what is forced in its next move, and the errors of its last.
	pushes [ring.MaxSlots]push
	errors [ring.MaxSlots][]cellError
}

// A push says where errors are forced. At each step, each cell of the region is forced with the
// chance odds/(1 + odds). It then takes one of its targets, all equally likely. Any other cell
// has the true noise.
type push struct {
	region []int // rising
	odds   float64
}

// A cellError is a cell that was put in one of its targets, by the true noise or by force.
type cellError struct {
	cell int
	// rarity is the chance of that target under force, over its chance under the true noise.
	rarity float64
}

func newForcer(c Config, sample int64, set *kernel.Set) *forcer {
	noiseless := automaton.New(c.Automaton.Schedule, new(big.Rat), nil)
	f := &forcer{
		L: c.L, alpha: c.Alpha, noise: c.Noise, hitRate: -portablemath.Log(1 - c.Alpha),
		batch: newBatch(noiseless, c.Key, sample, firstForcerPurpose, ring.New(c.L, noiseless.Planes()), set),
	}
	if c.Alpha < 1e-6 { // 1 - alpha has lost too many digits
		f.hitRate = c.Alpha + float64(float64(c.Alpha*c.Alpha)/2)
	}
	var possible []uint8
	for state, chance := range c.Noise {
		if chance > 0 {
			possible = append(possible, uint8(state))
		}
	}
	for state := range c.Noise {
		targets := slices.Clone(possible)
		if len(targets) > 1 {
			targets = slices.DeleteFunc(targets, func(target uint8) bool { return int(target) == state })
		}
		f.targets = append(f.targets, targets)
	}
	return f
}

// move steps the rings in the first slots, from step t of the schedule. For each it returns after
// how many of the steps it had more than threshold left cells, or 0 if it never had.
func (f *forcer) move(slots int, t, steps int64, threshold int, g *stream.Generator) (flippedAfter [ring.MaxSlots]int64) {
	for slot := range f.batch.T {
		f.batch.T[slot] = t
		f.errors[slot] = f.errors[slot][:0]
	}
	// The cells of all slots and steps lie end to end, and nextHit is counted from the current ring.
	nextHit := f.cellsBeforeHit(g)
	for step := int64(1); step <= steps; step++ {
		f.batch.Run(1)
		for slot := range slots {
			earlier := len(f.errors[slot])
			f.force(slot, g)
			forced := f.errors[slot][earlier:]
			for ; nextHit < int64(f.L); nextHit += 1 + f.cellsBeforeHit(g) {
				cell := int(nextHit)
				if !slices.ContainsFunc(forced, func(e cellError) bool { return e.cell == cell }) {
					f.replace(slot, cell, f.drawReplacement(g))
				}
			}
			nextHit -= int64(f.L)
		}
		for slot, lefts := range f.batch.Count(left)[:slots] {
			if int(lefts) > threshold && flippedAfter[slot] == 0 {
				flippedAfter[slot] = step
			}
		}
	}
	return flippedAfter
}

// cellsBeforeHit draws how many cells the true noise passes over before it replaces one.
func (f *forcer) cellsBeforeHit(g *stream.Generator) int64 {
	return int64(min(-portablemath.Log(1-uniform(g))/f.hitRate, serial.MaxCount))
}

func (f *forcer) drawReplacement(g *stream.Generator) (state uint8) {
	u := uniform(g)
	for s, chance := range f.noise {
		if chance > 0 && u >= 0 { // so that rounding cannot pick a state that is impossible
			state = uint8(s)
		}
		u -= chance
	}
	return state
}

// force makes one step's forced errors in a slot.
func (f *forcer) force(slot int, g *stream.Generator) {
	p := f.pushes[slot]
	if p.odds == 0 {
		return
	}
	// The next forced cell is the first at which the chance to have spared all so far falls to u.
	spare, spared, u := 1/(1+p.odds), 1.0, uniform(g)
	if power(spare, int64(len(p.region))) > u {
		return
	}
	for _, cell := range p.region {
		spared = float64(spared * spare)
		if spared <= u {
			targets := f.targets[f.batch.Cell(slot, cell)]
			f.replace(slot, cell, targets[g.Below(len(targets))])
			spared, u = 1, uniform(g)
		}
	}
}

// replace puts a cell in a state, and lists that if it is an error.
func (f *forcer) replace(slot, cell int, state uint8) {
	targets := f.targets[f.batch.SetCell(slot, cell, state)]
	if slices.Contains(targets, state) {
		rarity := 1 / (float64(len(targets)) * f.alpha * f.noise[state])
		f.errors[slot] = append(f.errors[slot], cellError{cell, rarity})
	}
}

// power returns x^n, by squaring.
func power(x float64, n int64) float64 {
	product := 1.0
	for ; n > 0; n >>= 1 {
		if n&1 == 1 {
			product = float64(product * x)
		}
		x = float64(x * x)
	}
	return product
}
