package main

import (
	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"

	"github.com/gklab/gklab/engine/internal/stream"
)

// A sparkWriter emits the code that turns draws into sparks. In each lane it computes
//
//	for j := 0; u >= limit[j]; j++ {
//		sparks ^= 1 << position j
//	}
//
// where u is the top 16 bits of the first draw, and the positions are 6-bit fields of the
// draws, eight in each. Lanes differ in their number of sparks, so there is no such loop:
// every position is made into a bit, and masked out where u is below its limit. byRotation,
// byShift and byMatrix do that for AVX-512, AVX2 and GFNI.
type sparkWriter struct {
	isa
	call
	one      op // 1 in every lane
	top      op // the shuffle that copies u into all four 16-bit fields of its lane
	toSigned op // by XOR, turns u into the form of simd.Coin.SignedLimits

	// The constants of byMatrix.
	fields, rows, columns, identity, highBytes, topBits op
	evenBytes                                           reg.OpmaskVirtual
}

func (v isa) sparkWriter(c call) sparkWriter {
	s := v.frugalSparkWriter(c)
	if v.gfni {
		s.top, s.rows, s.highBytes, s.topBits = v.load(s.top), v.load(s.rows), v.load(s.highBytes), v.load(s.topBits)
	}
	return s
}

// frugalSparkWriter leaves in memory every constant that may be there.
func (v isa) frugalSparkWriter(c call) sparkWriter {
	s := sparkWriter{isa: v, call: c, top: table(func(i int) int { return i&8 | 6 | i&1 })}
	if !v.gfni {
		s.one, s.toSigned = v.load(broadcast(1)), broadcast(0x7fff7fff7fff7fff)
		return s
	}
	s.fields = v.load(table(func(i int) int { return i % 8 * 6 }))
	s.identity = v.load(table(func(i int) int { return 1 << (i % 8) }))
	s.rows = table(func(i int) int { return 1 << (i / 8) })
	s.columns = v.load(table(func(i int) int { return 0x80 >> (i % 8) }))
	s.highBytes, s.topBits = table(func(i int) int { return i&15 | 1 }), broadcast(0x8080808080808080)
	s.evenBytes = K()
	KMOVQ(broadcast(0x5555555555555555), s.evenBytes)
	return s
}

// A word is the registers from which the sparks of a coin's word are made.
type word struct {
	draws []vector
	u     vector // the top bits of the first draw, in the form that is compared
}

func (s sparkWriter) word(draws ...vector) word {
	w := word{draws: draws, u: draws[0]}
	if s.gfni {
		w.u = s.apply(VPSHUFB, draws[0], s.top)
	} else if !s.zmm {
		w.u = s.xor(s.apply(VPSHUFB, draws[0], s.top), s.toSigned)
	}
	return w
}

// positions returns how many sparks the word's draws can place. A word with more is rare.
func (w word) positions() int { return len(w.draws) * stream.SparksPerDraw }

// lanesWithin returns a bit for each lane in which the word has at most n sparks. It sets the
// processor's carry flag if some lane has more.
func (s sparkWriter) lanesWithin(w word, n int) reg.GPVirtual {
	lanes := GP32()
	if s.zmm {
		KMOVB(s.compare(less, w.draws[0], s.limit(w, n)), lanes)
	} else {
		VMOVMSKPD(s.idleFields(w, n), lanes)
	}
	CMPL(lanes, operand.U32(s.allLanes()))
	return lanes
}

// Predicates of VPCMP.
const (
	less    = 1
	notLess = 5
)

func (s sparkWriter) compare(predicate uint8, a vector, b op) reg.OpmaskVirtual {
	k := K()
	VPCMPUQ(operand.U8(predicate), b, a, k)
	return k
}

// limit addresses the limit that the first draw of a word must reach for it to have more than n sparks.
func (s sparkWriter) limit(w word, n int) operand.Mem {
	if n == w.positions() {
		return s.vec(coinRare)
	}
	return s.vec(coinLimit).Offset(n * vecSize)
}

// sparks returns the sparks at the word's positions from to to-1. Those must be whole draws with
// GFNI, and halves of draws on AVX2.
func (s sparkWriter) sparks(w word, from, to int) vector {
	var terms []vector
	// AVX-512 joins three terms in one instruction, and AVX2 two.
	add := func(term vector) {
		terms = append(terms, term)
		if len(terms) == 3 {
			terms = []vector{logic(terms[2], terms[1], terms[0], func(a, b, c uint8) uint8 { return a ^ b ^ c })}
		} else if len(terms) == 2 && !s.zmm {
			terms = []vector{s.xor(terms[0], terms[1])}
		}
	}
	for j := from; j < to; {
		switch d := j / stream.SparksPerDraw; {
		case s.gfni:
			add(s.byMatrix(d, w.draws[d], w.u))
			j += stream.SparksPerDraw
		case s.zmm:
			add(s.byRotation(w, j))
			j++
		default:
			add(s.byShift(w, j))
			j += 4
		}
	}
	if len(terms) == 2 {
		return s.xor(terms[0], terms[1])
	}
	return terms[0]
}

// byRotation rotates a 1 to position j, in the lanes where that is a spark. A rotation
// reads only the low 6 bits of its count, so the higher positions need no clearing.
func (s sparkWriter) byRotation(w word, j int) vector {
	position, toggle := w.draws[j/stream.SparksPerDraw], s.reg()
	if shift := j % stream.SparksPerDraw * 6; shift > 0 {
		position = s.shr(position, shift)
	}
	VPROLVQ_Z(position, s.one, s.compare(notLess, w.u, s.limit(w, j)), toggle)
	return toggle
}

// idleFields serves AVX2. The 16-bit fields of a lane, from the top, stand for the positions j to
// j+3. It returns all ones in those that are no sparks.
func (s sparkWriter) idleFields(w word, j int) vector {
	return s.apply(VPCMPGTW, w.u, s.vec(coinSignedLimits).Offset(j/4*vecSize))
}

// byShift serves AVX2, which has neither rotations nor masks. It spreads the positions j to j+3
// over the fields of a lane, and sets the fields that are no sparks to all ones. Then it shifts a 1
// by each field: a shift by more than 63 gives 0.
func (s sparkWriter) byShift(w word, j int) vector {
	first := func(i int) int { return 6 * (j%stream.SparksPerDraw + 3 - i%8/2) } // bit of the position for byte i
	fields := s.apply(VPSHUFB, w.draws[j/stream.SparksPerDraw], table(func(i int) int { return i&8 + first(i)/8 + i&1 }))
	fields = s.apply(VPMULLW, fields, table(func(i int) int { return 1 << (10 - first(i)%8) >> (i & 1 * 8) }))
	fields = s.or(s.apply(VPSRLW, fields, operand.U8(10)), s.idleFields(w, j))
	field := func(f int) vector {
		return s.apply(VPSHUFB, fields, table(func(i int) int {
			if i%8 > 0 {
				return 0x80
			}
			return i&8 + 2*f
		}))
	}
	toggle := func(position vector) vector { return s.apply(VPSLLVQ, s.one, position) }
	low := s.xor(toggle(s.and(fields, broadcast(0xffff))), toggle(field(1)))
	return s.xor(low, s.xor(toggle(field(2)), toggle(field(3))))
}

// byMatrix makes all eight sparks of draw d, which is x, at once. See the word as a matrix
// of 8 by 8 bits. A spark in row r and column c is the outer product of the unit vectors
// e_r and e_c, so with sums modulo 2
//
//	sparks = sum over j of e_r(j) e_c(j)^T = R C^T
//
// where column j of R is e_r(j), and that of C is e_c(j). GFNI multiplies such matrices in
// one instruction. u has the top bits of the first draw in every 16-bit field.
//
// A position that is no spark is cleared in C, by a byte shuffle, which gives 0 where its index has the
// top bit. The mean of u and an inverted limit has its top bit if u reaches that limit. Such means cost
// less than comparisons do.
func (s sparkWriter) byMatrix(d int, x, u vector) vector {
	positions := s.apply(VPMULTISHIFTQB, s.fields, x)
	even := s.apply(VPAVGW, u, s.vec(coinInvertedPair).Offset(2*d*vecSize))
	isSpark := s.apply(VPAVGW, u, s.vec(coinInvertedPair).Offset((2*d+1)*vecSize))
	VPSHUFB(s.highBytes, even, s.evenBytes, isSpark)
	logic(positions, isSpark, s.topBits, func(position, isSpark, top uint8) uint8 { return position&^top | top&^isSpark })
	rows, columns := s.apply(VPERMB, positions, s.rows), s.apply(VPSHUFB, s.columns, positions)
	product := func(a, b op) vector {
		r := s.reg()
		VGF2P8AFFINEQB(operand.U8(0), b, a, r)
		return r
	}
	return product(product(s.identity, rows), product(s.identity, columns))
}
