package splitting

import (
	"math"

	"github.com/gklab/gklab/engine/internal/portablemath"
)

// A repeat goes through all its stages twice. The first pass is a pilot, which only tells the
// second how to divide its effort. Nothing else of the pilot is reported, so the number of
// trials in a stage does not depend on their outcome: it changes the variance, and not the mean.

// pilotShare is the part of the effort that the pilot takes. A quarter of that goes to its flux
// stage, and the rest evenly to the levels.
const pilotShare = 0.125

// tiltedChance stands for the chance of a success where tilts or forcing have made successes common.
const tiltedChance = 0.5

// A budget belongs to one stage. In the flux stage, a trial is one move of one history, and
// it succeeds if it leaves the basin.
type budget struct {
	cost   float64 // the work of one trial in the pilot, or 0 if the pilot made none
	chance float64 // that a trial succeeds
	work   float64 // what the second pass may spend
}

// affordableTrials returns how many trials the current stage can pay for. The guess stands in
// for the cost of one where the pilot has not measured it.
func (r *Repeat) affordableTrials(guessedCost float64) int64 {
	b := r.budgets[r.stage+1]
	work, cost := b.work, guessedCost
	switch {
	case r.pilot && r.stage == fluxStage:
		work = float64(r.Effort) * pilotShare / 4
	case r.pilot:
		work = float64(r.Effort) * pilotShare * 3 / 4 / float64(len(r.pools))
	case b.cost > 0:
		cost = b.cost
	}
	return int64(min(work/cost, float64(r.Effort)))
}

// endStage empties the stage's pool, and returns the work that one of its trials took. The pilot
// also notes the chance of a success, by Laplace's rule (successes + 1)/(trials + 2), which is
// never 0 or 1.
func (r *Repeat) endStage() (cost float64) {
	trials, successes := float64(r.trials), 0.0
	if r.stage == fluxStage {
		trials *= float64(r.slots)
		for _, p := range r.pools {
			successes += p.weight()
		}
	} else {
		successes = r.currentLevel().EffectiveSuccesses()
		for _, w := range r.pools[r.stage].walkers {
			r.recycle(w.cells)
		}
		r.pools[r.stage] = pool{}
	}
	cost = max(1, float64(r.Work-r.workBefore)/trials)
	if r.pilot {
		chance := (successes + 1) / (trials + 2)
		if r.weighted() { // one trial can then have several successes
			chance = min(chance, tiltedChance)
		}
		if r.stage == fluxStage && (r.Forcing > 0 || r.tilted(r.moveLength(r.basinTop))) {
			chance = tiltedChance
		}
		r.budgets[r.stage+1] = budget{cost: cost, chance: chance}
	}
	return cost
}

// divideEffort shares out what the pilot has not spent. A stage whose trials cost c and succeed
// with the chance p gets work in proportion to
//
//	sqrt(c (1-p) / p^1.5).
//
// With p in place of p^1.5 this would minimise the relative variance of a product of binomial
// proportions, the sum of (1-p)/(p trials), at a fixed total cost. The further 1/sqrt(p) allows
// for jumps over several levels, which a pilot hardly sees. For the same reason the flux stage
// counts as a success only what also gets past the first level, to the power 0.85. Both
// exponents are empirical.
func (r *Repeat) divideEffort() {
	var sum float64
	cost := 1.0
	for i := range r.budgets {
		b := &r.budgets[i]
		p := 0.25 // for a stage that the pilot did not reach, which keeps the cost of the one before
		if b.cost > 0 {
			cost, p = b.cost, b.chance
		}
		if i == 0 && len(r.budgets) > 1 && r.budgets[1].cost > 0 {
			p = portablemath.Exp(float64(0.85 * portablemath.Log(p*r.budgets[1].chance)))
		}
		b.work = math.Sqrt(cost * (1 - p) / (p * math.Sqrt(p)))
		sum += b.work
	}
	for i := range r.budgets {
		r.budgets[i].work *= float64(r.Effort) * (1 - pilotShare) / sum
	}
}
