package kernel

import "github.com/gklab/gklab/engine/internal/kernel/simd"

var radius3 = []int{-3, -2, -1, 0, 1, 2, 3}

func (t *trial) drawRule() []uint8 {
	next, bits := make([]uint8, 1<<simd.MaxInputs), t.draw()
	for n := range next {
		next[n] = uint8(bits[n/simd.Lanes][n%simd.Lanes] & 1)
	}
	return next
}

// stepThreeRows takes args.Steps steps by Halo and Apply, for a set that lacks a short cut.
func (t *trial) stepThreeRows(args *simd.Ring, next []uint8) {
	table := NewTable(next, []int{3, 2, 1, 0, -1, -2, -3}, 1)
	for range args.Steps {
		t.inAllLanes(func(lane int) { t.set.Halo(args, lane) })
		t.set.Apply(table, &t.counts[0], args.Cells, args.Rows)
		copy(t.rows(), t.counts)
	}
}

func (t *trial) settleThreeRows() {
	next, args := t.drawRule(), t.newRings(3, 1, 3)
	args.Steps = 2
	if t.set.SettleThreeRows != nil {
		t.set.SettleThreeRows(args, NewRadius3Table(next, radius3))
	} else {
		t.stepThreeRows(args, next)
	}
	t.noteCells()
}

// queue puts each of eight rings into a queue three times, so that the last copies have to wait.
func (t *trial) queue() {
	const L, long = 149, 1<<(149-128) - 1
	next, args := t.drawRule(), t.newRings(3, 1, 3)
	args.Steps = 2
	rows := t.rows()
	for lane := range simd.Lanes {
		args.Long[lane] = long
		rows[2][lane] &= long
	}
	q := t.set.NewQueue(L)
	if q == nil {
		t.stepThreeRows(args, next)
		t.noteCells()
		return
	}
	var rings [3 * simd.Lanes]simd.Waiting
	for i := range rings {
		lane := i % simd.Lanes
		rings[i] = simd.Waiting{Words: [3]uint64{rows[0][lane], rows[1][lane], rows[2][lane]}, Steps: int64(args.Steps)}
	}
	q.SetRule(next, radius3, 0)
	q.Fold(rings[:])
	q.Settle(rings[:], len(rings), true)
	q.Unfold(rings[:])
	for lane := range simd.Lanes { // the first copy in one half of the lanes, and the last in the other
		words := rings[lane+lane%2*2*simd.Lanes].Words
		rows[0][lane], rows[1][lane], rows[2][lane] = words[0], words[1], words[2]
	}
	t.noteCells()
}
