package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// noisyTossing is noisy for a kernel that makes its own hits, as kernel.Tossing describes. Alone,
// a coin's generator waits for itself much of the time. Here the rule and the other generators
// fill those gaps. It needs GFNI, whose sparks take few registers, and rings in registers.
func (v isa) noisyTossing(c call, r rule, each func(name string, rings stepper, step func(seen func(r row)))) {
	coin := call{c.scalar(ringCoin), c.lane}
	fair, main := v.generator(c.vec(ringFair), r.planes), v.generator(coin.vec(coinMain), 1)
	fair.one = broadcast(1)
	main.counter = fair.counter
	s, steps := v.frugalSparkWriter(coin), c.scalar(ringSteps)
	v.inMemory(c, r).forEachStorage(v.rowsInRegisters(r, true), func(name string, rings stepper) {
		var detours []func()
		// toss makes the hits of row j.
		toss := func(j int) vector {
			x := v.reg()
			main.draw(0, x)
			w := s.word(x)
			lanes := GP32()
			KMOVB(s.compare(notLess, x, s.vec(coinRare)), lanes)
			hit := s.sparks(w, 0, w.positions())
			TESTL(lanes, lanes)
			rare, back := fmt.Sprint(name, "Rare", j), fmt.Sprint(name, "Back", j)
			JNZ(operand.LabelRef(rare))
			Label(back)
			detours = append(detours, func() {
				Label(rare)
				s.forRareLanes(rare+"Lane", lanes, func(lane, sparks reg.GPVirtual) {
					bit, k := GP32(), K()
					XORL(bit, bit)
					BTSL(lane.As32(), bit)
					KMOVB(bit, k)
					VPBROADCASTQ(sparks, k, hit)
				})
				JMP(operand.LabelRef(back))
			})
			return hit
		}
		repeat(name, steps, func() {
			each(name, rings, func(seen func(r row)) {
				rings.(inRegisters).stepWithNoise(fair, toss)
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
	fair.save()
	main.save()
	end()
}
