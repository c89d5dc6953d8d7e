package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// rowsInRegisters returns how many rows of a rule fit in the registers. A noisy kernel
// needs some of them for its generators.
func (v isa) rowsInRegisters(r rule, noisy bool) int {
	switch {
	case !v.zmm:
		return 2
	case noisy:
		return simd.MaxTossingRows
	}
	return r.inRegisters
}

// noisy emits the rest of a kernel.Noisy: the loop over the steps. each emits its body. It
// must call step once, which emits the rule and the noise, and passes every finished row to
// seen.
func (v isa) noisy(c call, r rule, each func(name string, rings stepper, step func(seen func(r row)))) {
	if r.tossing {
		v.noisyTossing(c, r, each)
		return
	}
	hits, steps := c.pointer(ringHits), c.scalar(ringSteps)
	v.inMemory(c, r).forEachStorage(v.rowsInRegisters(r, true), func(name string, rings stepper) {
		g := v.generator(c.vec(ringFair), r.planes)
		if _, isInRegisters := rings.(inRegisters); isInRegisters && !v.zmm && r.planes > 1 {
			g.spill()
		}
		repeat(name, steps, func() {
			each(name, rings, func(seen func(r row)) {
				if held, isInRegisters := rings.(inRegisters); isInRegisters && v.zmm {
					held.stepWithNoise(g, func(j int) vector { return v.load(at(hits, j)) })
					advance(hits, len(held.ring))
					for _, planes := range held.ring {
						seen(planes)
					}
					return
				}
				rings.step(func(j int, next row) {
					hit := v.keep(at(hits, j))
					for p := range next {
						next[p] = v.blend(hit, g.next(p), next[p])
					}
					seen(next)
				}, func(rows int) { advance(hits, rows) })
			})
		})
		g.save()
	})
	end()
}

// cells returns the number of cells that f marks with a 1.
func (v isa) cells(rings stepper, name string, f func(r row) vector) vector {
	return rings.sum(name, f, v.popcount, VPADDQ)
}

// lefts marks the left cells of a row: state 1.
func (v isa) lefts(r row) vector {
	if len(r) == 1 {
		return r[0]
	}
	return v.notAnd(r[1], r[0])
}

// rights marks the right cells of a row: state 0.
func (v isa) rights(r row) vector {
	if v.zmm {
		return logic(v.load(r[0]), r[len(r)-1], r[0], func(a, b, _ uint8) uint8 { return ^(a | b) })
	}
	return v.xor(v.or(r[0], r[len(r)-1]), broadcast(1<<64-1))
}

// measure emits Builtin.Measure.
func (v isa) measure(r rule) {
	c := begin("measure"+r.name+v.name, "func(args *simd.Ring, lane int)")
	counts, countdown := c.pointer(ringCounts), c.scalar(ringFirst)
	v.noisy(c, r, func(name string, rings stepper, step func(func(row))) {
		step(func(row) {})
		DECQ(countdown)
		JNZ(operand.LabelRef(name + "Next"))
		MOVQ(c.field(ringEvery), countdown)
		lefts := v.cells(rings, name+"Left", v.lefts)
		v.move(at(counts, 0), v.add(lefts, v.shl(v.cells(rings, name+"Right", v.rights), 32)))
		advance(counts, 1)
		Label(name + "Next")
	})
}

// cross emits Builtin.Cross. If one lane needs its left cells counted, those of all are.
func (v isa) cross(r rule) {
	c := begin("cross"+r.name+v.name, "func(args *simd.Ring, lane int)")
	counts := c.pointer(ringCounts)
	v.noisy(c, r, func(name string, rings stepper, step func(func(row))) {
		var count vector
		if rings.fewCells() {
			step(func(row) {})
			count = v.reg()
		} else {
			count = v.leftColumns(rings, step)
			v.jumpUnlessAbove(count, c.vec(ringMaxUncounted), name+"Next")
		}
		v.move(count, v.cells(rings, name+"Left", v.lefts))
		v.move(c.vec(ringPeak), v.apply(VPMAXUD, count, c.vec(ringPeak)))
		Label(name + "Next")
		v.move(at(counts, 0), count)
		advance(counts, 1)
	})
}

// leftColumns emits a step, and returns the number of columns that then have a left cell.
func (v isa) leftColumns(rings stepper, step func(seen func(r row))) vector {
	var columns vector
	if _, isInMemory := rings.(inMemory); isInMemory { // whose first row comes up in a loop
		columns = v.zero()
	}
	step(func(r row) {
		switch {
		case columns == nil && len(r) == 2:
			columns = v.lefts(r)
		case columns == nil:
			columns = v.load(r[0])
		case v.zmm && len(r) == 2:
			logic(columns, r[0], r[1], func(c, p, m uint8) uint8 { return c | p&^m })
		default:
			v.either(VPORQ, VPOR)(v.lefts(r), columns, columns)
		}
	})
	return v.popcount(columns)
}

// jumpUnlessAbove jumps to the label if x is at most limit in every lane.
func (v isa) jumpUnlessAbove(x vector, limit op, label string) {
	if v.zmm {
		k := K()
		VPCMPGTQ(limit, x, k)
		KORTESTB(k, k)
	} else {
		lanes := GP32()
		VMOVMSKPD(v.apply(VPCMPGTQ, x, limit), lanes)
		TESTL(lanes, lanes)
	}
	JZ(operand.LabelRef(label))
}
