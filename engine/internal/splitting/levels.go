package splitting

import (
	"math"
	"slices"

	"github.com/gklab/gklab/engine/internal/portablemath"
)

// placeInterfaces returns the least height of each level, and last one above maxHeight.
// They are the distinct values of
//
//	basinTop + 1 + round(spread (2^(i/perDoubling) - 1)),  i = 0, 1, ...
//
// The spacing grows with the height because an island is the more likely to grow by one cell,
// the larger it is.
func placeInterfaces(basinTop, spread, perDoubling, maxHeight int) []int {
	interfaces := []int{basinTop + 1}
	for i := 1; interfaces[len(interfaces)-1] <= maxHeight; i++ {
		rise := float64(float64(spread) * (portablemath.Exp(math.Ln2*float64(i)/float64(perDoubling)) - 1))
		if height := basinTop + 1 + int(rise+0.5); height > interfaces[len(interfaces)-1] {
			interfaces = append(interfaces, height)
		}
	}
	return interfaces
}

// levelOf returns the level to which a height above the basin belongs.
func levelOf(interfaces []int, height int) int {
	above, _ := slices.BinarySearch(interfaces, height+1)
	return above - 1
}

// setLevels lays out the levels, once the basin is known.
func (r *Repeat) setLevels() {
	r.interfaces = placeInterfaces(r.basinTop, r.spread, r.Levels, r.coordinate.maxHeight())
	levels := len(r.interfaces) - 1
	r.pools = make([]pool, levels)
	r.budgets = make([]budget, 1+levels)
}

// weighted reports whether rings may keep other shares of their weight than 1.
func (c Config) weighted() bool { return c.Tilts > 0 || c.Forcing > 0 }

// leastWeight is that of the lightest walker worth keeping. Only tilts and forcing make such light ones,
// whose weights would soon round to 0.
const leastWeight = 1e-250

// countLanding puts a ring that has got past the current stage in the pool of the level on which
// it has landed. That need not be the next one: to assume that rings pass each level in turn can
// be wrong by orders of magnitude. It keeps the given share of its weight, 1 without tilts or forcing.
func (r *Repeat) countLanding(w walker, share float64) {
	landed := walker{cells: w.cells, height: w.height, weight: r.countSuccess(share)}
	if landed.weight < leastWeight {
		r.recycle(w.cells)
		return
	}
	r.pools[levelOf(r.interfaces, w.height)].add(landed, r.poolCapacity(), &r.random, r.recycle)
}

// countFlip counts a flip in the current stage, with the given share of its weight.
func (r *Repeat) countFlip(share float64) { r.Result.Flips += r.countSuccess(share) }

// countSuccess notes that a share of a trial has got past its level, and returns that share's
// weight. In the flux stage, a whole move weighs 1.
func (r *Repeat) countSuccess(share float64) (weight float64) {
	if r.stage == fluxStage {
		return share
	}
	level := r.currentLevel()
	level.Passed += share
	level.Squares += float64(share * share)
	return float64(share * r.resampler.weight)
}

// currentLevel returns the outcome so far of the level whose stage it is.
func (r *Repeat) currentLevel() *Level { return &r.Result.Levels[len(r.Result.Levels)-1] }
