package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// noisyTossing is noisy for a kernel that makes its own hits, as kernel.tossing describes. Alone,
// a coin's generator waits for itself much of the time. Here the rule and the other generators
// fill those gaps. It needs GFNI, whose sparks take few registers, and rings in registers.
func (v isa) noisyTossing(c call, r rule, each func(name string, rings stepper, step func(seen func(r row)))) {
	coin := call{c.scalar(ringCoin), c.lane}
	fair, main := v.generator(c.vec(ringFair), r.planes), v.generator(coin.vec(coinMain), 1)
	fair.one, main.one = broadcast(1), broadcast(1)
	s, steps, anyRare := v.frugalSparkWriter(coin), c.scalar(ringSteps), GP32()
	XORL(anyRare, anyRare)
	MOVQ(anyRare.As64(), c.field(ringRare))
	v.inMemory(c, r).forEachStorage(v.rowsInRegisters(r, true), func(name string, rings stepper) {
		var detours []func()
		addNoise := func(j int, next row) {
			w := s.word(main.next(0))
			hit := s.sparks(w, 0, w.positions())
			isRare := s.compare(notLess, w.draws[0], s.vec(coinRare))
			KORTESTB(isRare, isRare)
			var draws row
			for p := range next {
				draws = append(draws, fair.next(p))
			}
			rare, back := fmt.Sprint(name, "Rare", j), fmt.Sprint(name, "Back", j)
			JNZ(operand.LabelRef(rare)) // vector instructions leave the flags alone
			Label(back)
			detours = append(detours, func() {
				Label(rare)
				KMOVB(isRare, anyRare)
				VPXORQ(hit, hit, isRare, hit)
				MOVB(anyRare.As8(), c.field(ringRare).Offset(j))
				for p, x := range draws {
					v.move(c.vec(ringSpare).Offset((j*r.planes+p)*vecSize), x)
				}
				JMP(operand.LabelRef(back))
			})
			for p, x := range draws {
				logic(next[p], hit, x, func(old, hit, x uint8) uint8 { return x&hit | old&^hit })
			}
		}
		repeat(name, steps, func() {
			each(name, rings, func(seen func(r row)) {
				rings.step(addNoise, func(int) {})
				TESTL(anyRare, anyRare)
				JNZ(operand.LabelRef(name + "End"))
				for _, planes := range rings.(inRegisters).ring {
					seen(planes)
				}
			})
		})
		JMP(operand.LabelRef(name + "End"))
		for _, detour := range detours {
			detour()
		}
		Label(name + "End")
	})
	MOVQ(steps, c.field(ringSteps))
	fair.save()
	main.save()
	end()
}
