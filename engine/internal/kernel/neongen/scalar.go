package main

import (
	"math/bits"
	"slices"
)

// An address is so many bytes after a pointer.
type address struct {
	base   scalar
	offset int
}

// at addresses the nth Vec after p.
func at(p scalar, n int) address { return address{p, n * vecSize} }

// next addresses the nth Vec after a.
func (a address) next(n int) address { return address{a.base, a.offset + n*vecSize} }

// plus addresses so many bytes after a.
func (a address) plus(bytes int) address { return address{a.base, a.offset + bytes} }

// compute emits an instruction whose result {0} is a new scalar. The operands are {1} on.
func compute(text func([]int) string, operands ...scalar) scalar {
	r := newScalar()
	add(instruction{writes: registers(r), reads: registers(operands...), text: text})
	return r
}

// change emits an instruction that reads and writes r, which is {0}. Other operands are {2} on.
func change(r scalar, text func([]int) string, others ...scalar) {
	add(instruction{writes: registers(r), reads: append(registers(r), registers(others...)...), text: text})
}

func frameOffset(name string) int { return 8 * slices.Index(current.frame, name) }

// parameter loads a parameter of the function.
func parameter(name string) scalar {
	return compute(template("MOVD %s+%d(FP), R{0}", name, frameOffset(name)))
}

// result stores a result of the function.
func result(name string, r scalar) {
	add(instruction{reads: registers(r), text: template("MOVD R{0}, %s+%d(FP)", name, frameOffset(name))})
}

func storeScalar(a address, r scalar) {
	add(instruction{reads: registers(r, a.base), text: template("MOVD R{0}, %d(R{1})", a.offset)})
}

func number(n int) scalar            { return compute(template("MOVD $%d, R{0}", n)) }
func loadScalar(a address) scalar    { return compute(template("MOVD %d(R{1}), R{0}", a.offset), a.base) }
func loadByte(a address) scalar      { return compute(template("MOVBU %d(R{1}), R{0}", a.offset), a.base) }
func plus(a scalar, n int) scalar    { return compute(template("ADD $%d, R{1}, R{0}", n), a) }
func minus(a scalar, n int) scalar   { return compute(template("SUB $%d, R{1}, R{0}", n), a) }
func times(a, b scalar) scalar       { return compute(template("MUL R{2}, R{1}, R{0}"), a, b) }
func bitsInBoth(a, b scalar) scalar  { return compute(template("AND R{2}, R{1}, R{0}"), a, b) }
func masked(a scalar, m int) scalar  { return compute(template("AND $%d, R{1}, R{0}", m), a) }
func shiftUp(a scalar, n int) scalar { return compute(template("LSL $%d, R{1}, R{0}", n), a) }

func shiftDown(a scalar, n int) scalar { return compute(template("LSR $%d, R{1}, R{0}", n), a) }

// plusShifted returns a + b<<n.
func plusShifted(a, b scalar, n int) scalar {
	return compute(template("ADD R{2}<<%d, R{1}, R{0}", n), a, b)
}

// set copies src to dst. The move is left out if the two can share a register.
func set(dst, src scalar) {
	add(instruction{writes: registers(dst), reads: registers(src), reuse: registers(src), isMove: true, text: func(n []int) string {
		if n[0] == n[1] {
			return ""
		}
		return template("MOVD R{1}, R{0}")(n)
	}})
}

// copyOf returns a scalar that may be changed without changing src.
func copyOf(src scalar) scalar {
	r := newScalar()
	set(r, src)
	return r
}

// advance moves p on by so many Vecs.
func advance(p scalar, vecs int) { change(p, template("ADD $%d, R{0}", vecs*vecSize)) }

func increase(r, by scalar) { change(r, template("ADD R{2}, R{0}"), by) }
func decrease(r, by scalar) { change(r, template("SUB R{2}, R{0}"), by) }
func decrement(r scalar)    { change(r, template("SUB $1, R{0}")) }

func jump(to label) { add(instruction{target: to, leaves: true, text: template("B %s", to)}) }

func branch(to label, text func([]int) string, operands ...scalar) {
	add(instruction{target: to, reads: registers(operands...), text: text})
}

func ifZero(r scalar, to label)    { branch(to, template("CBZ R{0}, %s", to), r) }
func ifNotZero(r scalar, to label) { branch(to, template("CBNZ R{0}, %s", to), r) }

func ifBitClear(r scalar, bit int, to label) { branch(to, template("TBZ $%d, R{0}, %s", bit, to), r) }

// ifCompares jumps if r compares with n as a condition says, such as EQ, NE, LT or GT.
func ifCompares(r scalar, condition string, n int, to label) {
	branch(to, template("CMP $%d, R{0}\n\tB%s %s", n, condition, to), r)
}

// ifBelow jumps if pointer a is below b.
func ifBelow(a, b scalar, to label) { branch(to, template("CMP R{1}, R{0}\n\tBLO %s", to), a, b) }

// repeat emits a loop that runs body n times, for n > 0, and leaves n at 0.
func repeat(name string, n scalar, body func()) {
	top := here(name)
	body()
	decrement(n)
	ifNotZero(n, top)
}

// setCarry sets the carry flag. Only branches change it.
func setCarry() { add(instruction{text: template("CMP ZR, ZR")}) }

// subtractAndJump takes n from r, and jumps if the old r compares with n as a condition says. The
// carry flag is then set, unless r has become negative.
func subtractAndJump(r scalar, n int, condition string, to label) {
	change(r, template("SUBS $%d, R{0}", n))
	branch(to, template("B%s %s", condition, to))
}

func log2(n int) int { return bits.Len(uint(n)) - 1 }

// inGroups emits code for n items, which may be none. body emits that for a group of items.
// A loop takes groups of the given size, a power of two, and then come the smaller powers
// of two that make up the rest.
func inGroups(name string, n scalar, size int, body func(size int)) {
	rest, groups := newLabel(name+"Rest"), shiftDown(n, log2(size))
	ifZero(groups, rest)
	repeat(name, groups, func() { body(size) })
	place(rest)
	for size /= 2; size > 0; size /= 2 {
		skip := newLabel(name + "Skip")
		ifBitClear(n, log2(size), skip)
		body(size)
		place(skip)
	}
}

// forEachValue emits a switch on r, which must be from low to high, with a case for each.
func forEachValue(name string, r scalar, low, high int, body func(value int)) {
	done := newLabel(name + "Done")
	var search func(low, high int)
	search = func(low, high int) {
		if low == high {
			body(low)
			jump(done)
			return
		}
		middle := (low + high) / 2
		above := newLabel(name + "Above")
		ifCompares(r, "GT", middle, above)
		search(low, middle)
		place(above)
		search(middle+1, high)
	}
	search(low, high)
	place(done)
}
