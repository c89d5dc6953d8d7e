package main

import (
	"fmt"

	"github.com/gklab/gklab/engine/internal/stream"
)

// This file has a quicker way to the words of a weak coin, one that takes a single draw a word
// and has no coarse part. It takes four words at a time and transposes their draws, so that each
// 16-bit field of a lane belongs to one word. One comparison then serves four words, and so does
// the test for an unusual word.

// groupWords is the number of words that are made together.
const groupWords = 4

// fourDraws holds the draws of four words, half transposed: halves[h][i] has the low (h = 0) or
// the high (h = 1) 32 bits of draws i and i+2.
type fourDraws struct{ halves [2][2]vector }

func newFourDraws(pairs []pair) (d fourDraws) {
	var draws []vector
	for _, x := range pairs {
		draws = append(draws, x.vector())
	}
	for h := range d.halves {
		for i := range d.halves[h] {
			d.halves[h][i] = transpose("S4", h, draws[i], draws[i+2])
		}
	}
	return d
}

// quarter returns bits 16q to 16q+15 of each draw.
func (d fourDraws) quarter(q int) vector {
	return transpose("H8", q%2, d.halves[q/2][0], d.halves[q/2][1])
}

// sparks returns the four words that have the sparks among the first len(limits) positions, by
// the method of sparkWriter. u is the top quarter of the draws.
func (d fourDraws) sparks(one, sixBits, u vector, limits []vector) (words [groupWords]vector) {
	var quarters []vector
	for q := 0; 16*q < 6*len(limits); q++ {
		quarters = append(quarters, d.quarter(q))
	}
	for j, limit := range limits {
		q, bit := 6*j/16, 6*j%16
		fields, noSpark := quarters[q], fieldsAbove(limit, u)
		if bit == 2 { // the position is the top of a byte, so one instruction can move and insert it
			fields = insertRight("B16", noSpark, fields, bit)
		} else {
			if bit > 0 {
				fields = shiftFieldsRight(fields, bit)
			}
			if bit+6 > 16 { // it runs on into the next quarter
				fields = insertLeft("H8", fields, quarters[q+1], 16-bit)
			}
			fields = blend(sixBits, fields, noSpark)
		}
		for i := range words {
			term := shiftBy(one, fromByte(fields, 2*i))
			if j > 0 {
				term = xor(words[i], term)
			}
			words[i] = term
		}
	}
	return words
}

// inFours emits the loops that make four words at a time, if the coin has no coarse part. They go
// on to the next instruction when fewer are left, and jump to done after a rare word.
func (w coinWriter) inFours(done label) {
	end, skip := newLabel("endOfFours"), newLabel("noFours")
	ifNotZero(w.sixteenths, skip)
	ifCompares(w.n, "LT", groupWords, skip)
	later := minus(w.n, groupWords) // the words that come after the present four

	one, sixBits, top := broadcast(1), broadcast(sixBitsOfFields), topToFields()
	var limits []vector // each in all four fields
	for j := range stream.SparksPerDraw {
		limits = append(limits, lookUp(load(w.vec(coinLimit).next(j)), top))
	}
	put := func(words [groupWords]vector) {
		for _, word := range words {
			storeAndAdvance(w.dst, w.stride, word)
		}
	}

	w.forUsualPositions(1, func(positions int, _ pair) {
		setCarry() // for w.several
		loop, unusual, rare := here(fmt.Sprint("fourUpTo", positions, "Sparks")), newLabel("unusual"), newLabel("rare")
		d := newFourDraws(append(w.several(2), w.several(2)...))
		u := d.quarter(3)
		ifNotZero(fieldFlags(fieldsNotBelow(u, limits[positions])), unusual)
		put(d.sparks(one, sixBits, u, limits[:positions]))
		subtractAndJump(later, groupWords, "HS", loop)
		jump(end)

		// A rare word is to have no sparks, so its u becomes 0. The first limit is always above that.
		place(unusual)
		isRare := fieldsNotBelow(u, lookUp(load(w.vec(coinRare)), top))
		put(d.sparks(one, sixBits, andNot(u, isRare), limits))
		ifNotZero(fieldFlags(isRare), rare)
		subtractAndJump(later, groupWords, "HS", loop)
		jump(end)

		place(rare)
		w.reportRare(isRare)
		set(w.n, later)
		jump(done)
	})
	place(end)
	set(w.n, plus(later, groupWords))
	place(skip)
}

// reportRare stores Coin.RareWords and RareLanes for the last four words. These are the fields of
// isRare, but RareLanes starts with the last word, and has both lanes in one byte.
func (w coinWriter) reportRare(isRare vector) {
	const everyField = 0x0001000100010001
	bytes := lowBytes(and(isRare, constant(everyField, 2*everyField)))
	bothLanes := plusShifted(shiftDown(bytes, 32), bytes, 0)
	storeScalar(address{w.args, int(coinRareLanes)}, compute(template("REVW R{1}, R{0}"), bothLanes))
	storeScalar(address{w.args, int(coinRareWords)}, number(1<<groupWords-1))
}
