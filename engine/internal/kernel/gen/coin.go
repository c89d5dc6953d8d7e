package main

import (
	"fmt"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gklab/gklab/engine/internal/stream"
)

// A coinWriter emits Set.coin for a number of draws.
//
// Most words have far fewer sparks than their draws could place, but a branch on that would often be
// mispredicted. So the words are made in blocks, by two loops. The first looks only at the usual
// positions, keeps the draws, and marks the words that have more sparks in some lane. The second
// adds the other sparks to the marked words.
type coinWriter struct {
	sparkWriter
	g     generator
	draws int
	// end points just past the block's words. kept does so for their first draws, which are followed
	// by a block of second draws, and so on, and then by one of coarse parts.
	end, kept reg.Register
	// offset is that of the current word from end or kept, in bytes.
	offset reg.GPVirtual
	// marked has a bit for each word, with the last word of the block as bit 0.
	marked reg.GPVirtual
}

// blockWords is the most words in a block.
const blockWords = 64

// usualPositions returns how many positions are looked at in every word.
func (c coinWriter) usualPositions() int {
	switch {
	case !c.zmm:
		return c.draws * stream.SparksPerDraw / 2
	case c.draws == 1 && !c.gfni:
		return 6
	}
	return max(1, c.draws-1) * stream.SparksPerDraw
}

func (v isa) coin(draws int) {
	args := begin(fmt.Sprint("coin", draws, v.name), "func(args *simd.Coin, lane int, dst *simd.Vec, n int) (remaining, rare int)")
	c := coinWriter{draws: draws, g: v.generator(args.vec(coinMain), 1), end: args.param("dst"), offset: GP64(), marked: GP64()}
	n, sixteenths := Load(Param("n"), GP64()), args.scalar(coinSixteenths)
	if draws > 0 {
		c.sparkWriter, c.kept = v.sparkWriter(args), GP64()
		LEAQ(AllocLocal(((draws+1)*blockWords+1)*vecSize).Offset((blockWords+1)*vecSize), c.kept)
		ANDQ(operand.I8(-vecSize), c.kept)
	} else {
		c.sparkWriter = sparkWriter{isa: v, call: args}
	}

	// Two copies, so that the usual one, without a coarse part, has nothing to skip.
	blocks := func(name string, coarse func() vector) {
		Label(name)
		// The first block is the short one, so an even number of words remains after each.
		LEAQ(operand.Mem{Base: n, Disp: -1}, c.offset)
		ANDQ(operand.U8(blockWords-1), c.offset)
		INCQ(c.offset)
		SUBQ(c.offset, n)
		IMUL3Q(operand.I32(-vecSize), c.offset, c.offset)
		SUBQ(c.offset, c.end)
		c.makeWords(name+"Word", coarse)
		if draws > 0 {
			c.finishMarked(name+"Marked", coarse != nil)
		}
		TESTQ(n, n)
		JNZ(operand.LabelRef(name))
		JMP(operand.LabelRef("done"))
	}
	TESTQ(sixteenths, sixteenths)
	JNZ(operand.LabelRef("coarse"))
	if draws > 0 {
		blocks("fine", nil)
	} else {
		blocks("fine", v.zero)
	}
	blocks("coarse", func() vector { return v.coarse(c.g, sixteenths) })
	Label("done")
	c.g.save()
	Store(n, Return("remaining"))
	XORL(c.offset.As32(), c.offset.As32())
	Store(c.offset, Return("rare"))
	end()
}

// current addresses the current word.
func (c coinWriter) current() operand.Mem { return at(c.end, 0).Idx(c.offset, 1) }

// keptDraw addresses draw d of the current word. Its coarse part comes after the last.
func (c coinWriter) keptDraw(d int) operand.Mem { return at(c.kept, d*blockWords).Idx(c.offset, 1) }

// makeWords emits the first loop over a block. coarse is nil for a coin without a coarse part.
func (c coinWriter) makeWords(name string, coarse func() vector) {
	// draw takes a word's draws, and marks it if it has more than n sparks in some lane.
	draw := func(n int) word {
		var draws []vector
		for d := range c.draws {
			draws = append(draws, c.g.next(0))
			c.move(c.keptDraw(d), draws[d])
		}
		w := c.word(draws...)
		c.lanesWithin(w, n)
		ADCQ(c.marked, c.marked)
		return w
	}
	next := func() {
		advance(c.offset, 1)
		JNZ(operand.LabelRef(name))
	}
	XORL(c.marked.As32(), c.marked.As32())
	switch {
	case c.draws == 0:
		Label(name)
		c.move(c.current(), coarse())
		next()
	case coarse != nil:
		Label(name)
		base := coarse()
		c.move(c.keptDraw(c.draws), base)
		c.move(c.current(), c.or(base, c.sparks(draw(c.usualPositions()), 0, c.usualPositions())))
		next()
	default:
		unused := c.scalar(coinUnused)
		SHLQ(vecShift, unused)
		Label(name)
		TESTQ(c.offset, unused)
		JNZ(operand.LabelRef("unused"))
		c.move(c.current(), c.sparks(draw(c.usualPositions()), 0, c.usualPositions()))
		next()
		JMP(operand.LabelRef("made"))
		Label("unused")
		draw(c.draws * stream.SparksPerDraw)
		next()
		Label("made")
	}
}

// finishMarked emits the second loop over a block. It goes from the first word to the last, which is
// the order in which rare words draw from the side generator.
func (c coinWriter) finishMarked(name string, hasCoarse bool) {
	Label(name)
	TESTQ(c.marked, c.marked)
	JZ(operand.LabelRef(name + "Done"))
	BSRQ(c.marked, c.offset)
	BTRQ(c.offset, c.marked)
	NOTQ(c.offset)
	SHLQ(vecShift, c.offset)
	var draws []vector
	for d := range c.draws {
		draws = append(draws, c.load(c.keptDraw(d)))
	}
	w := c.word(draws...)
	if c.usualPositions() < w.positions() {
		sparks := c.sparks(w, c.usualPositions(), w.positions())
		if hasCoarse {
			sparks = c.notAnd(c.load(c.keptDraw(c.draws)), sparks)
		}
		c.move(c.current(), c.xor(sparks, c.current()))
	}
	lanes := c.lanesWithin(w, w.positions())
	JCC(operand.LabelRef(name))
	XORL(operand.U32(c.allLanes()), lanes)
	c.forRareLanes(name+"Rare", lanes, func(lane, sparks reg.GPVirtual) {
		LEAQ(operand.Mem{Base: c.offset, Index: lane, Scale: 8}, lane)
		if hasCoarse {
			ORQ(c.keptDraw(c.draws).Idx(lane, 1), sparks)
		}
		MOVQ(sparks, c.current().Idx(lane, 1))
	})
	JMP(operand.LabelRef(name))
	Label(name + "Done")
}

// coarse emits stream.FillCoarse for one word and four digits.
func (v isa) coarse(g generator, sixteenths reg.Register) vector {
	i, word := GP64(), v.zero()
	BSFQ(sixteenths, i)
	Label("digit")
	x := g.next(0)
	BTQ(i, sixteenths)
	JC(operand.LabelRef("digitOne"))
	v.either(VPANDQ, VPAND)(x, word, word)
	JMP(operand.LabelRef("digitDone"))
	Label("digitOne")
	v.either(VPORQ, VPOR)(x, word, word)
	Label("digitDone")
	INCQ(i)
	CMPQ(i, operand.U8(4))
	JLT(operand.LabelRef("digit"))
	return word
}
