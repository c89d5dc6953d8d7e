package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// inRegisters is the stepper for rings of few rows, which it keeps in registers from step
// to step. That spares the loads and stores, and above all their latency, which a short
// ring has no other work to hide.
type inRegisters struct {
	inMemory
	ring []row
	long op
}

// forEachStorage emits body once for each number of rows from 2 to most, with the rings in
// registers, and once more for longer rings in memory. The kernel picks one by the number
// of rows. The labels of body must start with name, to keep the copies apart.
//
// A ring of few rows has one segment, so HasHalo is never set for it.
func (s inMemory) forEachStorage(most int, body func(name string, rings stepper)) {
	if s.short {
		s.inOneRow(body)
		return
	}
	for rows := 2; rows <= most; rows++ {
		name, r := fmt.Sprint("rows", rows), inRegisters{inMemory: s}
		CMPQ(s.rows, operand.U8(rows))
		JNE(operand.LabelRef(name + "Not"))
		for j := range rows {
			r.ring = append(r.ring, s.planesAt(s.first, j))
		}
		r.long = s.vec(ringLong)
		if !s.tossing { // which has no register to spare
			r.long = s.keep(s.vec(ringLong))
		}
		body(name, r)
		for j, planes := range r.ring {
			for p, x := range planes {
				s.move(s.cell(s.first, j, p), x)
			}
		}
		JMP(operand.LabelRef("done"))
		Label(name + "Not")
	}
	if !s.tossing {
		body("memory", s)
	}
	Label("done")
}

// withHalo returns the rows of the ring with those of its halo, starting from row -radius.
func (r inRegisters) withHalo() []row {
	all := make([]row, len(r.ring)+2*r.radius)
	for j := range all {
		all[j] = make(row, r.planes)
	}
	first, last := r.radius, r.radius+len(r.ring)-1
	for j, planes := range r.ring {
		copy(all[first+j], planes)
	}
	for p := range r.planes {
		for h := 1; h <= r.radius; h++ {
			all[first-h][p] = r.before(r.long, r.blendable(all[last+1-h][p]), all[last-h][p])
		}
		previous := all[last][p]
		for h := range r.radius {
			all[last+h][p], previous = r.after(r.long, previous, all[first+h][p])
		}
		all[last+r.radius][p] = previous
	}
	return all
}

// blendable returns x in a register that blend may overwrite.
func (v isa) blendable(x vector) vector {
	if v.zmm {
		return v.load(x)
	}
	return x
}

func (r inRegisters) step(finish func(j int, r row), moved func(rows int)) {
	all := r.withHalo()
	r.open(r.isa, all)
	var made []row
	for j := range r.ring {
		made = append(made, r.next(r.isa, all[j:j+2*r.radius+1]))
		if r.zmm { // which has the registers to finish a row at once
			finish(j, made[j])
		}
	}
	for j, next := range made {
		if !r.zmm {
			finish(j, next)
		}
	}
	// A new row may lie in the registers of an earlier old one, so the last moves home first.
	for j, next := range slices.Backward(made) {
		for p, x := range next {
			r.move(r.ring[j][p], x)
		}
	}
	moved(len(r.ring))
}

// stepWithNoise emits a step on AVX-512, in which the fair generators replace the cells that hit(j)
// marks in row j. Where the rule has a sweep, each draw is made in the register of its plane and the
// new cells are blended into it, so that no row has to move home.
func (r inRegisters) stepWithNoise(fair generator, hit func(j int) vector) {
	if r.sweep == nil {
		r.step(func(j int, next row) {
			hit := hit(j)
			for p := range next {
				logic(next[p], hit, fair.next(p), func(cell, hit, draw uint8) uint8 { return draw&hit | cell&^hit })
			}
		}, func(int) {})
		return
	}
	all := r.withHalo()
	after := func() row { return all[len(all)-1] }
	if r.tossing && len(r.ring) == simd.MaxTossingRows { // which leaves no registers for that row
		spare := GP64()
		LEAQ(r.vec(ringSpare), spare)
		for p, x := range after() {
			r.move(r.cell(spare, 0, p), x)
		}
		after = func() row { return r.planesAt(spare, 0) }
	}
	r.sweep(r.isa, all[0], r.ring, after, func(j int, next row) {
		hit := hit(j)
		for p, home := range slices.Backward(r.ring[j]) {
			fair.draw(p, home)
			logic(home, hit, next[p], func(draw, hit, cell uint8) uint8 { return draw&hit | cell&^hit })
		}
		fair.count()
	})
}

func (r inRegisters) firstAndMiddle() (first, middle row) {
	return r.ring[0], r.ring[(len(r.ring)-1)/2]
}

func (r inRegisters) sum(_ string, f func(r row) vector, weigh func(vector) vector, add func(...op)) vector {
	last := len(r.ring) - 1
	total := weigh(r.and(f(r.ring[last]), r.long))
	for _, planes := range r.ring[:last] {
		add(weigh(f(planes)), total, total)
	}
	return total
}

func (r inRegisters) fewCells() bool { return len(r.ring) == 2 }
