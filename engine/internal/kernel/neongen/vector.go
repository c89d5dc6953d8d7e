package main

import "fmt"

// operate emits an instruction whose result {0} is a new vector. The operands are {1} on.
func operate(text func([]int) string, operands ...vector) vector {
	r := newVector()
	add(instruction{writes: registers(r), reads: registers(operands...), text: text})
	return r
}

// binary emits an instruction of two operands. The arrangement says how it divides a vector:
// B16 into bytes, H8 into 16-bit fields, S4 into 32-bit ones, and D2 into lanes.
func binary(mnemonic, arrangement string, a, b vector) vector {
	return operate(binaryText(mnemonic, arrangement), a, b)
}

func binaryText(mnemonic, arrangement string) func([]int) string {
	return template("%s V{2}.%[2]s, V{1}.%[2]s, V{0}.%[2]s", mnemonic, arrangement)
}

func bytewise(mnemonic string) func([]int) string { return binaryText(mnemonic, "B16") }

// word is the text of an instruction that Go's assembler lacks, as a WORD. The result and the
// operands go into the fields Rd, Rn and Rm of the opcode. The WORD's comment is the
// instruction in ARM's syntax, which .ci/arm64 assembles with LLVM to check the encoding.
func word(opcode uint32, syntax string) func([]int) string {
	return func(numbers []int) string {
		bits := opcode
		for i, n := range numbers {
			bits |= uint32(n) << []int{0, 5, 16}[i]
		}
		return template("WORD $0x%08x // %s", bits, syntax)(numbers)
	}
}

// encoded emits such an instruction.
func encoded(opcode uint32, syntax string, operands ...vector) vector {
	return operate(word(opcode, syntax), operands...)
}

func load(a address) vector {
	r := newVector()
	add(instruction{writes: registers(r), reads: registers(a.base), text: template("FMOVQ %d(R{1}), F{0}", a.offset)})
	return r
}

func store(a address, x vector) {
	add(instruction{reads: []register{register(x), register(a.base)}, text: template("FMOVQ F{0}, %d(R{1})", a.offset)})
}

// storeAndAdvance stores x at p, and adds bytes to p.
func storeAndAdvance(p, bytes scalar, x vector) {
	add(instruction{
		writes: registers(p), reads: append(registers(p, bytes), register(x)),
		text: template("VST1.P [V{3}.D2], (R{0})(R{2})"),
	})
}

func moveText(to, from int) string { return fmt.Sprintf("VMOV V%d.B16, V%d.B16", from, to) }

// move copies src to dst. It is left out if the two can share a register.
func move(dst, src vector) {
	add(instruction{writes: registers(dst), reads: registers(src), reuse: registers(src), isMove: true, text: func(n []int) string {
		if n[0] == n[1] {
			return ""
		}
		return moveText(n[0], n[1])
	}})
}

func zero() vector { return operate(template("VMOVI $0, V{0}.B16")) }

func constant(low, high uint64) vector {
	return operate(template("VMOVQ $0x%016x, $0x%016x, V{0}", low, high))
}

// broadcast returns x in both lanes.
func broadcast(x uint64) vector { return constant(x, x) }

// broadcastScalar does the same for a number that is known only when the kernel runs.
func broadcastScalar(x scalar) vector {
	r := newVector()
	add(instruction{writes: registers(r), reads: registers(x), text: template("VDUP R{1}, V{0}.D2")})
	return r
}

func and(a, b vector) vector { return binary("VAND", "B16", a, b) }
func or(a, b vector) vector  { return binary("VORR", "B16", a, b) }
func xor(a, b vector) vector { return binary("VEOR", "B16", a, b) }

var (
	andNotText = word(0x4e601c00, "bic v{0}.16b, v{1}.16b, v{2}.16b")
	orNotText  = word(0x4ee01c00, "orn v{0}.16b, v{1}.16b, v{2}.16b")
)

func andNot(a, b vector) vector { return operate(andNotText, a, b) }
func orNot(a, b vector) vector  { return operate(orNotText, a, b) }

// blend returns a where mask is 1, and b elsewhere. NEON has three such instructions, each
// of which overwrites another operand. It costs a move if all three are still needed.
func blend(mask, a, b vector) vector {
	r := newVector()
	add(instruction{writes: registers(r), reads: registers(mask, a, b), reuse: registers(b, a, mask), text: func(n []int) string {
		const intoMask = "VBSL V{3}.B16, V{2}.B16, V{0}.B16"
		switch n[0] {
		case n[1]:
			return template(intoMask)(n)
		case n[2]:
			return template("VBIF V{1}.B16, V{3}.B16, V{0}.B16")(n)
		case n[3]:
			return template("VBIT V{1}.B16, V{2}.B16, V{0}.B16")(n)
		}
		return moveText(n[0], n[1]) + "\n\t" + template(intoMask)(n)
	}})
	return r
}

// sum and difference go lane by lane, and sumOfBytes byte by byte.
func sum(a, b vector) vector        { return binary("VADD", "D2", a, b) }
func difference(a, b vector) vector { return binary("VSUB", "D2", a, b) }
func sumOfBytes(a, b vector) vector { return binary("VADD", "B16", a, b) }

func shiftLeft(x vector, n int) vector { return operate(template("VSHL $%d, V{1}.D2, V{0}.D2", n), x) }
func shiftRight(x vector, n int) vector {
	return operate(template("VUSHR $%d, V{1}.D2, V{0}.D2", n), x)
}

// insertLeft shifts each element of x left by n bits, and fills the gap from that element of r,
// which it overwrites. insertRight is the same with a shift to the right.
func insertLeft(arrangement string, r, x vector, n int) vector {
	return insert("VSLI", arrangement, r, x, n)
}

func insertRight(arrangement string, r, x vector, n int) vector {
	return insert("VSRI", arrangement, r, x, n)
}

func insert(mnemonic, arrangement string, r, x vector, n int) vector {
	add(instruction{writes: registers(r), reads: registers(r, x), text: template("%s $%d, V{2}.%[3]s, V{0}.%[3]s", mnemonic, n, arrangement)})
	return r
}

// rotateLeft rotates each lane.
func rotateLeft(x vector, n int) vector { return insertLeft("D2", shiftRight(x, 64-n), x, n) }

// shiftBy shifts each lane of x left by the lowest byte of that lane of n, or right if that
// byte is negative. shiftFieldsBy does the same for 16-bit fields.
func shiftBy(x, n vector) vector { return encoded(0x6ee04400, "ushl v{0}.2d, v{1}.2d, v{2}.2d", x, n) }

func shiftFieldsBy(x, n vector) vector {
	return encoded(0x6e604400, "ushl v{0}.8h, v{1}.8h, v{2}.8h", x, n)
}

func shiftFieldsRight(x vector, n int) vector {
	return operate(template("VUSHR $%d, V{1}.H8, V{0}.H8", n), x)
}

// transpose interleaves the even (parity 0) or the odd (parity 1) elements of a with those of b.
func transpose(arrangement string, parity int, a, b vector) vector {
	return binary(fmt.Sprint("VTRN", 1+parity), arrangement, a, b)
}

// above is all ones in the lanes where a > b, unsigned, and 0 elsewhere. fieldsAbove is the
// same for 16-bit fields.
func above(a, b vector) vector { return encoded(0x6ee03400, "cmhi v{0}.2d, v{1}.2d, v{2}.2d", a, b) }

func fieldsAbove(a, b vector) vector {
	return encoded(0x6e603400, "cmhi v{0}.8h, v{1}.8h, v{2}.8h", a, b)
}

// notBelow and fieldsNotBelow do the same for a >= b.
func notBelow(a, b vector) vector { return encoded(0x6ee03c00, "cmhs v{0}.2d, v{1}.2d, v{2}.2d", a, b) }

func fieldsNotBelow(a, b vector) vector {
	return encoded(0x6e603c00, "cmhs v{0}.8h, v{1}.8h, v{2}.8h", a, b)
}

// isZero is all ones in the lanes where x is 0.
func isZero(x vector) vector { return encoded(0x4ee09800, "cmeq v{0}.2d, v{1}.2d, #0", x) }

// lookUp replaces each byte of indices with that byte of a table, or with 0 from 16 up.
func lookUp(table, indices vector) vector {
	return operate(template("VTBL V{2}.B16, [V{1}.B16], V{0}.B16"), table, indices)
}

// byteOrder returns the indices with which lookUp gives byte i of each lane the byte from(i)
// of that lane.
func byteOrder(from func(i int) int) vector {
	var low uint64
	for i := range 8 {
		low |= uint64(from(i)) << (8 * i)
	}
	return constant(low, low+0x0808080808080808)
}

// fromByte moves byte n of each lane to its lowest byte, and leaves junk above. A shift would
// do, but only half of the vector pipelines of a Neoverse can shift.
func fromByte(x vector, n int) vector {
	if n == 0 {
		return x
	}
	return operate(template("VEXT $%d, V{1}.B16, V{1}.B16, V{0}.B16", n), x)
}

// onesInBytes counts the ones of each byte.
func onesInBytes(x vector) vector { return operate(template("VCNT V{1}.B16, V{0}.B16"), x) }

// addUpBytes returns the sum of the eight bytes of each lane, by adding neighbours thrice.
func addUpBytes(x vector) vector {
	x = encoded(0x6e202800, "uaddlp v{0}.8h, v{1}.16b", x)
	x = encoded(0x6e602800, "uaddlp v{0}.4s, v{1}.8h", x)
	return encoded(0x6ea02800, "uaddlp v{0}.2d, v{1}.4s", x)
}

// lowLane copies lane 0 to a scalar.
func lowLane(x vector) scalar {
	r := newScalar()
	add(instruction{writes: registers(r), reads: registers(x), text: template("FMOVD F{1}, R{0}")})
	return r
}

// lowBytes packs the low bytes of all eight 16-bit fields into a scalar.
func lowBytes(x vector) scalar { return lowLane(encoded(0x0e212800, "xtn v{0}.8b, v{1}.8h", x)) }

// lowHalves packs the low 32 bits of both lanes into a scalar.
func lowHalves(x vector) scalar { return lowLane(encoded(0x0ea12800, "xtn v{0}.2s, v{1}.2d", x)) }

// fromLowHalves is the inverse of lowHalves, for lanes below 2^32.
func fromLowHalves(x scalar) vector {
	return operate(template("VUXTL V{1}.S2, V{0}.D2"), broadcastScalar(x))
}

// laneFlags turns the result of a comparison into a scalar that is 0 if it holds in no lane.
func laneFlags(x vector) scalar { return lowHalves(x) }

// fieldFlags does the same for a comparison of 16-bit fields.
func fieldFlags(x vector) scalar { return lowBytes(x) }

// laneBits turns laneFlags into a bit for each lane: bits 31 and 32 come from either lane.
func laneBits(flags scalar) scalar { return masked(shiftDown(flags, 31), 3) }
