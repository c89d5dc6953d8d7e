package ring

import (
	"math/bits"
	"unsafe"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/network"
	"github.com/gklab/gklab/engine/internal/stream"
)

// This file steps the rules that have no kernels of their own. Each begins as a network, and
// compile.go replaces that with a circuit once the rule has had enough work.

// general is what a batch needs for such a rule.
type general struct {
	networks  []*network.Network // one for each rule of the schedule, made when it first applies
	work      []simd.Vec         // their scratch
	threeRows *simd.Table        // for Set.SettleThreeRows, if that can step the rule
	compiler

	// Batch.tossed has room for blockRows words of each coin. A longer ring is stepped in blocks
	// of so many rows, and for a shorter one the coins of several steps are tossed at once.
	blockRows  int
	stepsAhead int // how many steps that is; 0 for a ring in blocks
	nextWord   int // the first in Batch.tossed that no step has used
}

// initGeneral allocates the batch's cells, of which there are size Vecs, and its coins' words.
func (b *Batch) initGeneral(size int) {
	// A processor stalls a load whose address agrees with a recent store's modulo 4096
	// ("4K aliasing"). So the two buffers of cells lie half a page out of step.
	const page = 4096 / int(unsafe.Sizeof(simd.Vec{}))
	apart := (size+page/2-1)/page*page + page/2
	both := simd.NewVecs(apart + size)
	b.cells, b.spare = both[:size], both[apart:]

	// The words of a few coins stay in the first-level cache. With many, it matters more that each
	// call has enough rows. An odd number keeps the coins from all sharing a few cache sets.
	const enoughRows = 63
	coins := max(1, len(b.coins))
	rows := max(hitRows/coins, min(enoughRows, maxTossed/coins))
	b.blockRows = (rows/simd.RowGroup | 1) * simd.RowGroup
	b.stepsAhead = b.blockRows / b.args.Rows
	b.tossed = simd.NewVecs(max(1, b.blockRows*len(b.coins)))
	b.networks = make([]*network.Network, len(b.a.Rules))
	b.untilReport = reportRows
	if rule := b.a.Rules[0]; b.set.SettleThreeRows != nil && hasThreeRows(b.a, b.layout) && b.fixedRule() {
		b.threeRows = kernel.NewRadius3Table(rule.Tables[0], rule.Offsets)
	}
}

// hasThreeRows reports whether a ring and its rules have the size for Set.SettleThreeRows.
func hasThreeRows(a *automaton.Automaton, y stream.Layout) bool {
	return y.Words() == 3 && a.States == 2 && a.Radius() <= 3
}

// fixedRule reports whether one deterministic rule applies at every step.
func (b *Batch) fixedRule() bool { return len(b.coins) == 0 && len(b.a.Rules) == 1 }

// settleThreeRows takes up to n steps by the kernel of that name, until a watched ring is uniform.
func (b *Batch) settleThreeRows(n int) (uniform uint) {
	b.args.Steps = n
	remaining, lanes := b.set.SettleThreeRows(b.args, b.threeRows)
	b.advanceClocks(n - remaining)
	b.noteSteps(n - remaining)
	return uint(lanes)
}

// network returns that of a rule of the schedule.
func (b *Batch) network(rule int) *network.Network {
	if b.networks[rule] == nil {
		b.addNetwork(rule)
	}
	return b.networks[rule]
}

func (b *Batch) addNetwork(rule int) {
	b.networks[rule] = network.New(b.a, b.a.Rules[rule], b.blockRows)
	if size := b.networks[rule].Scratch(); size > len(b.work) {
		b.work = simd.NewVecs(size)
		network.Prepare(b.work)
	}
}

// swap makes the spare cells the current ones.
func (b *Batch) swap() {
	b.cells, b.spare = b.spare, b.cells
	b.args.Cells = &b.cells[b.margin()]
}

// prepareSteps gets ready for at least one of n steps, and returns for how many. It may toss
// their coins, so step must then be called exactly that often.
func (b *Batch) prepareSteps(n int) int {
	if len(b.coins) > 0 && b.stepsAhead > 0 {
		n = min(n, b.stepsAhead)
		b.toss(n * b.args.Rows)
	}
	b.noteSteps(n)
	return n
}

// toss makes the words of every coin for the next rows.
func (b *Batch) toss(rows int) {
	lanes := b.lanes()
	for i, coin := range b.coins {
		b.set.Toss(coin, lanes, b.tossed[i*b.blockRows:][:rows])
	}
	b.nextWord = 0
}

// takeSteps takes the steps that prepareSteps has promised. Unless look is nil it calls that after
// each, but may leave out the steps at which no watched ring has more than limit left cells.
// look may count the cells, and nothing else.
func (b *Batch) takeSteps(steps, limit int, look func(step int)) {
	if b.compiled != nil && b.compiled.chained != nil {
		b.stepChained(steps, limit, look)
		return
	}
	for step := range steps {
		b.step()
		if look != nil {
			look(step)
		}
	}
}

// measureGeneral is Measure, where step n is one to count after.
func (b *Batch) measureGeneral(n, first, every int) []simd.Vec {
	at := 0
	for n > 0 {
		steps := b.prepareSteps(n)
		b.takeSteps(steps, -1, func(int) {
			first--
			if first == 0 {
				b.countRightAndLeft(&b.counts[at])
				first, at = every, at+1
			}
		})
		n -= steps
	}
	return b.counts[:at]
}

// crossGeneral is Cross.
func (b *Batch) crossGeneral(n, limit int) (when [MaxSlots]int64) {
	b.watch(b.lanes())
	for found := false; n > 0 && !found; {
		steps, began := 1, b.T
		if len(b.coins) > 0 && b.stepsAhead > 0 { // otherwise nothing is gained by running past a crossing
			steps = n
		}
		steps = b.prepareSteps(steps)
		b.takeSteps(steps, limit, func(step int) {
			for slot, lefts := range b.Count(1) {
				if lefts > uint64(limit) && b.running>>slot&1 == 1 && when[slot] == 0 {
					when[slot], found = began[slot]+int64(step+1), true
				}
			}
		})
		n -= steps
	}
	return when
}

// step takes one of the steps that prepareSteps has promised.
func (b *Batch) step() {
	args, rule := b.args, 0
	b.halo()
	if len(b.networks) > 1 {
		rule, _ = b.a.RuleAt(b.T[bits.TrailingZeros(b.running)])
	}
	before := args.Cells
	b.swap()
	if b.stepsAhead > 0 {
		b.apply(rule, args.Cells, before, args.Rows)
	} else {
		for row := 0; row < args.Rows; row += b.blockRows {
			rows, at := min(b.blockRows, args.Rows-row), b.margin()+row*args.Planes
			b.toss(rows)
			b.apply(rule, &b.cells[at], &b.spare[at], rows)
		}
	}
	b.advanceClocks(1)
}

// apply takes some rows one step on, and uses up so many words of each coin.
func (b *Batch) apply(rule int, out, cells *simd.Vec, rows int) {
	coins := &b.tossed[b.nextWord]
	if len(b.coins) > 0 {
		b.nextWord += rows
	}
	if b.layout.L <= 64 { // row 1 takes its words, but has no cells
		rows = 1
	}
	if b.compiled != nil {
		b.inputs[cellBuffer], b.inputs[coinBuffer] = cells, coins
		b.compiled.programs[rule].Run(out, b.inputs[:], rows)
		return
	}
	n := b.network(rule)
	n.Run(b.set, out, cells, coins, &b.work[0], rows)
}
