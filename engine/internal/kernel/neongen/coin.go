package main

import (
	"fmt"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A sparkWriter emits the code that turns draws into sparks. In each lane it computes
//
//	for j := 0; u >= limit[j]; j++ {
//		sparks ^= 1 << position j
//	}
//
// where u is the top 16 bits of the first draw, and the positions are 6-bit fields of the
// draws, eight in each. Lanes differ in their number of sparks, so there is no such loop.
// Instead a position that is no spark is made negative, and shifting 1 by that gives 0.
type sparkWriter struct {
	one, sixBits  vector
	top           vector   // from topToFields
	pairs, aligns vector   // the order of bytes and the shifts that put two positions in each field
	limits        []vector // Coin.Pair
}

// sixBitsOfFields has the lowest six bits of each 16-bit field.
const sixBitsOfFields = 0x003f003f003f003f

// topToFields returns the order of bytes that copies a lane's top 16 bits into all four fields.
func topToFields() vector { return byteOrder(func(i int) int { return 6 + i%2 }) }

func newSparkWriter(c call, draws int) sparkWriter {
	s := sparkWriter{
		one: broadcast(1), sixBits: broadcast(sixBitsOfFields), top: topToFields(),
		pairs:  byteOrder(func(i int) int { return i/2*12/8 + i%2 }),
		aligns: broadcast(0x00fc000000fc0000), // every second pair starts 4 bits into its byte
	}
	for i := range 2 * draws {
		s.limits = append(s.limits, load(c.vec(coinPair).next(i)))
	}
	return s
}

// sparks returns the sparks among the first n positions of the draws, for an even n.
func (s sparkWriter) sparks(draws []vector, n int) vector {
	u := lookUp(draws[0], s.top)
	var terms []vector
	for d := 0; d*stream.SparksPerDraw < n; d++ {
		even := shiftFieldsBy(lookUp(draws[d], s.pairs), s.aligns)
		for parity, fields := range []vector{even, shiftRight(even, 6)} {
			// Above its six bits, a position gets zeros if it is a spark and ones if not.
			fields = blend(s.sixBits, fields, fieldsAbove(s.limits[2*d+parity], u))
			term := shiftBy(s.one, fields)
			for j := 2; j < min(n-d*stream.SparksPerDraw, stream.SparksPerDraw); j += 2 {
				term = xor(term, shiftBy(s.one, fromByte(fields, j)))
			}
			terms = append(terms, term)
		}
	}
	for _, term := range terms[1:] {
		terms[0] = xor(terms[0], term)
	}
	return terms[0]
}

// usualPositions lists, by the number of draws, the numbers of positions for which there is
// a loop. Each position costs three instructions, and most are seldom sparks. So a call takes
// the first of these loops that serves all but one word in 2^unusualBits. The other words are
// called unusual, and cost a mispredicted branch.
var usualPositions = [stream.MaxDraws + 1][]int{1: {2, 4, 6}, 2: {6, 8, 10, 12, 14}, 3: {14, 16, 18, 20}}

const unusualBits = 6

// writeCoin writes Set.coin for a number of draws.
func writeCoin(draws int) {
	kernel(fmt.Sprint("coin", draws), "func(args *simd.Coin, lane int, dst *simd.Vec, n int) (remaining, rare int)", func(c call) {
		w := coinWriter{
			call: c, scalarGenerator: loadScalarGenerator(c.vec(coinMain)), sixteenths: c.scalar(coinSixteenths),
			dst: c.toLanes(parameter("dst")), stride: number(vecSize), n: parameter("n"),
		}
		result("rare", number(0))
		if draws == 0 {
			w.withoutSparks()
		} else {
			w.withSparks(draws)
		}
		w.save()
		result("remaining", w.n)
	})
}

// writeFair writes Set.fair. One generator in vectors would wait for its own results, so this
// kernel takes all eight lanes.
func writeFair() {
	write("fairNEON", "func(state *simd.Generators, dst *simd.Vec, n int)", func() {
		home, dst := parameter("state"), parameter("dst")
		var generators []generator
		for _, offset := range offsetsOfLanes(simd.Lanes) {
			generators = append(generators, loadGenerators(address{home, offset}, 1))
		}
		repeat("word", parameter("n"), func() {
			for i, offset := range offsetsOfLanes(simd.Lanes) {
				store(address{dst, offset}, generators[i].next(0))
			}
			advance(dst, 1)
		})
		for _, g := range generators {
			g.save()
		}
	})
}

// A coinWriter holds the registers of a coin kernel.
type coinWriter struct {
	call
	scalarGenerator
	sixteenths, dst, stride, n scalar
}

// withoutSparks emits the loop for a coin that has only a coarse part.
func (w coinWriter) withoutSparks() {
	repeat("word", w.n, func() { storeAndAdvance(w.dst, w.stride, w.coarse(w.sixteenths)) })
}

// forUsualPositions emits the choice among the usualPositions, and the code of loop for each,
// which must end in a jump. A word is unusual if its first draw reaches the limits.
func (w coinWriter) forUsualPositions(draws int, loop func(positions int, limits pair)) {
	choices := usualPositions[draws]
	for i, positions := range choices {
		limits, tooFew := loadPair(w.vec(coinLimit).next(positions)), newLabel("tooFew")
		if i < len(choices)-1 { // the top bits of the limit must be ones in both lanes
			ifCompares(shiftDown(bitsInBoth(limits[0], limits[1]), 64-unusualBits), "NE", 1<<unusualBits-1, tooFew)
		}
		loop(positions, limits)
		place(tooFew)
	}
}

// withSparks emits a loop for each of the usualPositions, with a coarse part and without,
// and the code for unusual words, which all those loops share.
func (w coinWriter) withSparks(draws int) {
	unusual, done := newLabel("unusual"), newLabel("done")
	if draws == 1 {
		w.inFours(done)
		ifZero(w.n, done)
	}
	s := newSparkWriter(w.call, draws)
	// These describe an unusual word.
	coarse, first, later := newVector(), newVector(), make([]pair, draws-1)
	for d := range later {
		later[d] = pair{newScalar(), newScalar()}
	}

	// drawn returns the draws that hold the first so many positions.
	drawn := func(positions int) []vector {
		x := []vector{first}
		for _, p := range later[:(positions-1)/stream.SparksPerDraw] {
			x = append(x, p.vector())
		}
		return x
	}
	makeWord := func(positions int, limits pair, hasCoarse bool) {
		if hasCoarse {
			move(coarse, w.coarse(w.sixteenths))
		}
		x := w.several(draws)
		move(first, x[0].vector())
		for d, p := range later {
			for lane, draw := range x[1+d] {
				set(p[lane], draw)
			}
		}
		ifEitherReaches(x[0], limits, unusual)
		word := s.sparks(drawn(positions), positions)
		if hasCoarse {
			word = or(word, coarse)
		}
		storeAndAdvance(w.dst, w.stride, word)
	}
	loop := func(positions int, limits pair, hasCoarse bool) {
		setCarry() // for w.several
		top := here(fmt.Sprint("upTo", positions, "Sparks"))
		makeWord(positions, limits, hasCoarse)
		subtractAndJump(w.n, 1, "NE", top)
		jump(done)
	}

	choose := here("choose")
	move(coarse, zero())
	w.forUsualPositions(draws, func(positions int, limits pair) {
		withCoarse := newLabel("withCoarse")
		ifNotZero(w.sixteenths, withCoarse)
		loop(positions, limits, false)
		place(withCoarse)
		loop(positions, limits, true)
	})

	// An unusual word has all its positions looked at. If it is rare, it ends the call.
	place(unusual)
	all := draws * stream.SparksPerDraw
	isRare := notBelow(first, load(w.vec(coinRare)))
	storeAndAdvance(w.dst, w.stride, or(coarse, andNot(s.sparks(drawn(all), all), isRare)))
	decrement(w.n)
	rare := laneBits(laneFlags(isRare))
	result("rare", rare)
	ifNotZero(rare, done)
	ifNotZero(w.n, choose)
	place(done)
}

// ifEitherReaches jumps if x is at least limit in either lane. The second comparison is made
// only if the first finds x below; otherwise it sets the carry flag, which means "at least".
func ifEitherReaches(x, limit pair, to label) {
	branch(to, template("CMP R{1}, R{0}\n\tCCMP LO, R{2}, R{3}, $2\n\tBHS %s", to), x[0], limit[0], x[1], limit[1])
}
