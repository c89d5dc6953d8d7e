package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// mixedBits returns a vector that is 0 in just the lanes where each of the words is all
// zeros or all ones.
func (v isa) mixedBits(words ...vector) vector {
	if !v.zmm { // one more than such a word is 0 or 1
		sum := v.add(words[0], broadcast(1))
		for _, x := range words[1:] {
			sum = v.or(sum, v.add(x, broadcast(1)))
		}
		return v.shr(sum, 1)
	}
	sum := v.xor(words[0], v.rotl(words[0], 1))
	for _, x := range words[1:] {
		logic(sum, x, v.rotl(x, 1), func(s, a, b uint8) uint8 { return s | (a ^ b) })
	}
	return sum
}

// nonUniformity returns a vector that is 0 in just the lanes whose ring is uniform. That is
// so if every row equals moved, the first row rotated by one column: the first row is then
// constant, and the others equal it.
func (v isa) nonUniformity(rings stepper, name string, moved row) vector {
	return rings.sum(name, func(r row) vector {
		differ := v.xor(r[0], moved[0])
		for p := 1; p < len(r); p++ {
			differ = v.or(differ, v.xor(r[p], moved[p]))
		}
		return differ
	}, func(x vector) vector { return x }, v.either(VPORQ, VPOR))
}

// A settler emits Builtin.Settle. After most steps a look at two words shows that no live ring
// is uniform. Only otherwise are all rows compared.
type settler struct {
	isa
	call
	steps reg.GPVirtual
	live  reg.OpmaskVirtual // on AVX-512
}

func (v isa) settle(r rule) {
	c := begin("settle"+r.name+v.name, "func(args *simd.Ring, lane int) (remaining, candidates int)")
	s, candidates := settler{isa: v, call: c, steps: c.scalar(ringSteps)}, GP64()
	if v.zmm {
		live := v.load(c.vec(ringLive))
		s.live = K()
		VPTESTMQ(live, live, s.live)
	}
	XORL(candidates.As32(), candidates.As32())
	v.inMemory(c, r).forEachStorage(v.rowsInRegisters(r, false), func(name string, rings stepper) {
		memory, isInMemory := rings.(inMemory)
		Label(name)
		if isInMemory && v.zmm && r.radius == 1 {
			s.stepInPass(memory)
		} else {
			s.stepOnce(rings)
		}
		var moved row
		if short, isShort := rings.(oneRow); isShort {
			moved = short.neighbours(-1)
		} else {
			s.glance(rings)
			JZ(operand.LabelRef(name + "Next"))
			first, _ := rings.firstAndMiddle()
			for _, plane := range first {
				moved = append(moved, v.rotl(plane, 1))
			}
		}
		uniform := v.zeroLanes(v.nonUniformity(rings, name+"Compare", moved), c.vec(ringLive))
		if isInMemory && !v.zmm {
			s.turnToOtherHalf(name, memory, uniform, candidates)
		} else {
			MOVQ(uniform, candidates)
			JNZ(operand.LabelRef(name + "Done"))
			Label(name + "Next")
		}
		TESTQ(s.steps, s.steps)
		JNZ(operand.LabelRef(name))
		Label(name + "Done")
	})
	Store(s.steps, Return("remaining"))
	Store(candidates, Return("candidates"))
	end()
}

func (s settler) stepOnce(rings stepper) {
	rings.step(func(int, row) {}, func(int) {})
	DECQ(s.steps)
}

// glance sets the processor's zero flag if the last plane of two rows shows that no live ring is uniform.
func (s settler) glance(rings stepper) {
	first, middle := rings.firstAndMiddle()
	words := []vector{first[0], middle[0]}
	if len(first) == 2 { // m is seldom all ones, so little is lost by looking at both rows at once
		words = []vector{s.or(first[1], middle[1])}
	}
	if !s.zmm {
		s.zeroLanes(s.mixedBits(words...), s.vec(ringLive))
		return
	}
	lanes := s.constantAmong(s.live, words...)
	KORTESTB(lanes, lanes)
}

// constantAmong returns those of the lanes in which each of the words is all zeros or all ones.
func (v isa) constantAmong(lanes reg.OpmaskVirtual, words ...vector) reg.OpmaskVirtual {
	for _, x := range words {
		fewer := K()
		VPCMPEQQ(v.rotl(x, 1), x, lanes, fewer)
		lanes = fewer
	}
	return lanes
}

// stepInPass takes several steps in one pass, or just one where more might hide a uniform ring.
func (s settler) stepInPass(rings inMemory) {
	CMPQ(s.steps, operand.U8(stepsInPass))
	JLT(operand.LabelRef("once"))
	rings.stepSeveral(s.live, "once")
	SUBQ(operand.U8(stepsInPass), s.steps)
	JMP(operand.LabelRef("stepped"))
	Label("once")
	s.stepOnce(rings)
	Label("stepped")
}

// turnToOtherHalf ends a step on AVX2, after which the given lanes are uniform. Under BothHalves it
// goes from the first half to the same step of the second, and from the second back to the first.
func (s settler) turnToOtherHalf(name string, rings inMemory, uniform, candidates reg.GPVirtual) {
	const half = vecSize / 2
	turn := func(bytes int32) {
		for _, p := range []reg.Register{s.lane, rings.first, rings.last} {
			ADDQ(operand.I32(bytes), p)
		}
	}
	TESTQ(s.lane, s.lane)
	JZ(operand.LabelRef("gather"))
	CMPB(s.field(ringBothHalves), operand.U8(0))
	JEQ(operand.LabelRef("gather"))
	SHLQ(operand.U8(4), uniform)
	Label("gather")
	ORQ(uniform, candidates)

	Label(name + "Next")
	CMPB(s.field(ringBothHalves), operand.U8(0))
	JEQ(operand.LabelRef("turned"))
	TESTQ(s.lane, s.lane)
	JNZ(operand.LabelRef("turnBack"))
	turn(int32(half))
	INCQ(s.steps)
	JMP(operand.LabelRef(name))
	Label("turnBack")
	turn(-int32(half))
	Label("turned")
	TESTQ(candidates, candidates)
	JNZ(operand.LabelRef(name + "Done"))
}
