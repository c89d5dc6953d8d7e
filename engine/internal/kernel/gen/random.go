package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// A generator is one or more simd.Generators that lie next to each other in args and share
// a counter. They are held in registers while the kernel runs.
type generator struct {
	isa
	home    operand.Mem // their place in args
	a       []op        // in memory if there are too few registers
	b, c    []vector
	counter vector
	one     op
}

// generator loads n generators from home.
func (v isa) generator(home operand.Mem, n int) generator {
	g := generator{isa: v, home: home, one: v.keep(broadcast(1))}
	for i := range n {
		g.a = append(g.a, v.load(g.part(i, 0)))
		g.b, g.c = append(g.b, v.load(g.part(i, 1))), append(g.c, v.load(g.part(i, 2)))
	}
	g.counter = v.load(g.part(0, 3))
	return g
}

// spill frees a register of each generator, by leaving its a in memory.
func (g generator) spill() {
	for i := range g.a {
		g.a[i] = g.part(i, 0)
	}
}

// part addresses a field of generator i in args: 0 to 3 are a, b, c and the counter.
func (g generator) part(i, field int) operand.Mem { return g.home.Offset((4*i + field) * vecSize) }

// keep loads a value into a register on AVX-512, which has 32. On AVX2, with 16, it stays
// in memory.
func (v isa) keep(value operand.Mem) op {
	if v.zmm {
		return v.load(value)
	}
	return value
}

// save stores the generators back in args.
func (g generator) save() {
	for i := range g.a {
		for field, r := range []op{g.a[i], g.b[i], g.c[i], g.counter} {
			if !operand.IsMem(r) {
				g.move(g.part(i, field), r)
			}
		}
	}
}

// next emits stream.Generator.Next for generator i. The generators must draw in turn, since
// the last advances the shared counter.
func (g generator) next(i int) vector {
	x := g.reg()
	g.draw(i, x)
	if i == len(g.a)-1 {
		g.count()
	}
	return x
}

// draw puts the next draw of generator i in x, and leaves the counter alone.
func (g generator) draw(i int, x vector) {
	a, b, c := g.a[i], g.b[i], g.c[i]
	VPADDQ(a, g.counter, x)
	VPADDQ(b, x, x)
	if operand.IsMem(a) {
		g.move(a, g.xor(g.shr(b, 11), b))
	} else {
		VPSRLQ(operand.U8(11), b, a)
		g.either(VPXORQ, VPXOR)(b, a, a)
	}
	VPSLLQ(operand.U8(3), c, b)
	VPADDQ(c, b, b)
	VPADDQ(g.rotl(c, 24), x, c)
}

// count advances the counter.
func (g generator) count() { VPADDQ(g.one, g.counter, g.counter) }
