package main

import (
	"unsafe"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gklab/gklab/engine/internal/stream"
)

// forRareLanes emits stream.Coin.RareSparks, in scalar instructions, for each lane that has a bit in
// lanes. There must be one at least, and lanes ends as 0. use emits what becomes of a lane's sparks,
// and may overwrite its arguments. The labels start with name.
func (s sparkWriter) forRareLanes(name string, lanes reg.GPVirtual, use func(lane, sparks reg.GPVirtual)) {
	Label(name)
	// lowest returns the first of the lanes, counted from this call's first.
	lowest := func() reg.GPVirtual {
		lane := GP64()
		TZCNTL(lanes.As32(), lane.As32()) // which is BSF on a processor that lacks it
		return lane
	}
	side, slice := lowest(), GP64()
	LEAQ(operand.Mem{Base: s.lane, Index: side, Scale: 8}, side) // 8 times the lane
	MOVQ(s.field(coinRareLimits).Idx(side, 1), slice)
	LEAQ(s.field(coinSide).Idx(side, uint8(unsafe.Sizeof(coin.Side[0])/8)), side)
	limit, end := copyOf(operand.Mem{Base: slice}), copyOf(operand.Mem{Base: slice, Disp: 8}) // its pointer and length
	LEAQ(operand.Mem{Base: limit, Index: end, Scale: 8}, end)
	// The loop needs these two in memory, to leave the kernel enough registers.
	endAt, uAt := AllocLocal(8), AllocLocal(8)
	MOVQ(end, endAt)
	MOVQ(scalarDraw(side), uAt)
	sparks := GP64()
	XORL(sparks.As32(), sparks.As32())
	Label(name + "Spark")
	CMPQ(limit, endAt)
	JEQ(operand.LabelRef(name + "Made"))
	CMPQ(copyOf(uAt), operand.Mem{Base: limit})
	JCS(operand.LabelRef(name + "Made"))
	position := scalarDraw(side)
	SHRQ(operand.U8(58), position)
	BTCQ(position, sparks)
	ADDQ(operand.U8(8), limit)
	JMP(operand.LabelRef(name + "Spark"))
	Label(name + "Made")
	use(lowest(), sparks)
	others := GP32()
	LEAL(operand.Mem{Base: lanes.As64(), Disp: -1}, others)
	ANDL(others, lanes.As32())
	JNZ(operand.LabelRef(name))
}

// scalarDraw emits Next for the stream.Generator to which g points.
func scalarDraw(g reg.Register) reg.GPVirtual {
	field := func(offset uintptr) operand.Mem { return operand.Mem{Base: g, Disp: int(offset)} }
	var side stream.Generator
	a, b, c := field(unsafe.Offsetof(side.A)), field(unsafe.Offsetof(side.B)), field(unsafe.Offsetof(side.C))
	counter := field(unsafe.Offsetof(side.Counter))
	x, t := copyOf(a), copyOf(b)
	ADDQ(t, x)
	ADDQ(counter, x)
	INCQ(counter)
	SHRQ(operand.U8(11), t)
	XORQ(b, t)
	MOVQ(t, a)
	IMUL3Q(operand.U8(9), c, t)
	MOVQ(t, b)
	MOVQ(c, t)
	ROLQ(operand.U8(24), t)
	ADDQ(x, t)
	MOVQ(t, c)
	return x
}
