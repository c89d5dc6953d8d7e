package main

import (
	"encoding/binary"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

type (
	op     = operand.Op
	vector = reg.VecVirtual
)

// An isa is an instruction set. Its methods emit operations on 64-bit lanes, and most
// return a new register with the result. Of two operands, the second may be in memory.
type isa struct {
	name string
	zmm  bool // AVX-512 F, BW, DQ and VL; otherwise AVX2
	gfni bool // also GFNI, VBMI and VPOPCNTDQ
}

func (v isa) reg() vector {
	if v.zmm {
		return ZMM()
	}
	return YMM()
}

// allLanes returns a bit for each lane of a register.
func (v isa) allLanes() uint32 {
	if v.zmm {
		return 0xff
	}
	return 0xf
}

func (v isa) move(to, from op) {
	if v.zmm {
		VMOVDQU64(from, to)
	} else {
		VMOVDQU(from, to)
	}
}

func (v isa) load(from op) vector {
	r := v.reg()
	v.move(r, from)
	return r
}

// apply returns instruction(a, b) in a new register.
func (v isa) apply(instruction func(...op), a, b op) vector {
	r := v.reg()
	instruction(b, a, r)
	return r
}

// either returns the one of two equivalent instructions that the set has.
func (v isa) either(avx512 func(...op), avx2 func(b, a, dst op)) func(...op) {
	if v.zmm {
		return avx512
	}
	return func(ops ...op) { avx2(ops[0], ops[1], ops[2]) }
}

func (v isa) and(a, b op) vector { return v.apply(v.either(VPANDQ, VPAND), a, b) }
func (v isa) or(a, b op) vector  { return v.apply(v.either(VPORQ, VPOR), a, b) }
func (v isa) xor(a, b op) vector { return v.apply(v.either(VPXORQ, VPXOR), a, b) }
func (v isa) add(a, b op) vector { return v.apply(VPADDQ, a, b) }

// notAnd returns ^a & b.
func (v isa) notAnd(a, b op) vector { return v.apply(v.either(VPANDNQ, VPANDN), a, b) }

func (v isa) shl(a op, n int) vector { return v.apply(VPSLLQ, a, operand.U8(n)) }
func (v isa) shr(a op, n int) vector { return v.apply(VPSRLQ, a, operand.U8(n)) }

func (v isa) zero() vector { return v.load(broadcast(0)) }

// rotl rotates each lane towards its high bits. AVX2 has no such instruction, and shuffles
// bytes or joins two shifts.
func (v isa) rotl(a op, n int) vector {
	switch {
	case v.zmm:
		return v.apply(VPROLQ, a, operand.U8(n))
	case n%8 == 0:
		return v.apply(VPSHUFB, a, table(func(i int) int { return i&8 | (i-n/8)&7 }))
	}
	return v.or(v.shl(a, n), v.shr(a, 64-n))
}

// logic overwrites a with f(a, b, c), bit by bit, and returns it. AVX-512 computes any
// function of three bits in one instruction, given its truth table. The three constants run
// through all eight combinations of bits, so f of them is that table.
func logic(a vector, b, c op, f func(a, b, c uint8) uint8) vector {
	VPTERNLOGQ(operand.U8(f(0xf0, 0xcc, 0xaa)), c, b, a)
	return a
}

// blend returns the bits of set where mask is 1 and those of clear elsewhere.
// It may overwrite set.
func (v isa) blend(mask op, set vector, clear op) vector {
	if !v.zmm {
		if operand.IsMem(mask) {
			mask = v.load(mask)
		}
		return v.or(v.and(set, mask), v.notAnd(mask, clear))
	}
	if operand.IsMem(mask) && operand.IsMem(clear) {
		clear = v.load(clear)
	}
	if operand.IsMem(mask) {
		return logic(set, clear, mask, func(s, c, m uint8) uint8 { return s&m | c&^m })
	}
	return logic(set, mask, clear, func(s, m, c uint8) uint8 { return s&m | c&^m })
}

// popcount returns the number of ones in each lane.
func (v isa) popcount(x vector) vector {
	if v.gfni {
		r := v.reg()
		VPOPCNTQ(x, r)
		return r
	}
	// The two look-ups lie 4 above and 4 below the counts of the nibbles, so that one sum
	// of absolute differences adds both up.
	ones := func(i int) int { return i&1 + i>>1&1 + i>>2&1 + i>>3&1 }
	nibble := broadcast(0x0f0f0f0f0f0f0f0f)
	low := v.apply(VPSHUFB, v.load(table(func(i int) int { return 4 + ones(i) })), v.and(x, nibble))
	high := v.apply(VPSHUFB, v.load(table(func(i int) int { return 4 - ones(i) })), v.and(v.shr(x, 4), nibble))
	r := v.reg()
	VPSADBW(low, high, r)
	return r
}

// zeroLanes returns a bit for each lane that is 0 in x and not in live, and sets the flags by it.
func (v isa) zeroLanes(x vector, live op) reg.GPVirtual {
	lanes := GP64()
	if v.zmm {
		k := K()
		VPTESTNMQ(x, x, k)
		alive := v.load(live)
		VPTESTMQ(alive, alive, k, k)
		KMOVB(k, lanes.As32())
	} else {
		VMOVMSKPD(v.and(v.apply(VPCMPEQQ, x, broadcast(0)), live), lanes.As32())
	}
	TESTL(lanes.As32(), lanes.As32())
	return lanes
}

// constants holds those emitted so far, by their content.
var constants = map[[vecSize]byte]operand.Mem{}

// table returns a constant whose byte i is f(i).
func table(f func(i int) int) operand.Mem {
	var content [vecSize]byte
	for i := range content {
		content[i] = byte(f(i))
	}
	if _, ok := constants[content]; !ok {
		constants[content] = GLOBL("constant"+string(rune('A'+len(constants))), RODATA|NOPTR)
		for i := 0; i < vecSize; i += 8 {
			DATA(i, operand.U64(binary.LittleEndian.Uint64(content[i:])))
		}
	}
	return constants[content]
}

// splat returns a constant with x in every lane.
func broadcast(x uint64) operand.Mem {
	return table(func(i int) int { return int(x >> (i % 8 * 8)) })
}
