package stream

import (
	"math"
	"math/big"
	"math/bits"
)

const (
	// SparksPerDraw is how many sparks a draw can place: its low 48 bits are so many 6-bit
	// positions.
	SparksPerDraw = 8
	// MaxDraws is the most draws that the sparks of one word take.
	MaxDraws = 3

	precision = 192 // bits in the arithmetic behind the thresholds
	maxSparks = 64  // more sparks in a word have a probability below 2^-90
)

// A Coin makes words whose bits are independent and 1 with a given probability p. It needs
// a few draws for a word, where comparing a random number for each bit would need 64.
//
// A word is the OR of two parts. The coarse part has the probability Sixteenths/16, and is
// made by ANDing and ORing up to four draws. The sparks supply the small probability r that
// is still lacking. A spark toggles one uniformly random bit, and the number of sparks in a
// word is Poisson distributed with mean 64 m. The numbers that fall on different bits are
// then independent and Poisson with mean m, and a bit ends as 1 if its number is odd:
//
//	r = (1 - exp(-2m))/2
//
// The top 16 bits of a draw decide the number of sparks. They cannot give the Poisson
// probabilities exactly, so each is rounded down. The probability that this leaves over
// goes to rare words, which draw their sparks with 64-bit precision from a second
// generator.
type Coin struct {
	Number     int  // among the coins of a sample; it selects the generators
	Invert     bool // the probability is above 1/2, and the word is complemented
	Sixteenths int
	Draws      int // for the sparks of one word; 0 if there are none
	// Limits is the cumulative distribution of the number of sparks, in units of 2^-16. A
	// word has more than n sparks if the top 16 bits of its first draw are at least
	// Limits[n]. From the last limit up the word is rare, and RareSparks makes its sparks.
	Limits []uint16
	// RareLimits is the cumulative distribution of the number of sparks in a rare word, in
	// units of 2^-64.
	RareLimits []uint64
}

// NewCoin returns coin number n of a sample, for a probability p from 0 to 1. With q =
// min(p, 1-p),
//
//	Sixteenths = k = floor(16 q), or 0 if q < 1/8
//	r = (q - k/16) / (1 - k/16)
func NewCoin(n int, p *big.Rat) *Coin {
	c := &Coin{Number: n, Invert: p.Cmp(big.NewRat(1, 2)) > 0}
	q := new(big.Rat).Set(p)
	if c.Invert {
		q.Sub(big.NewRat(1, 1), p)
	}
	if q.Cmp(big.NewRat(1, 8)) >= 0 {
		scaled := new(big.Int).Lsh(q.Num(), 4)
		k := scaled.Quo(scaled, q.Denom()).Int64()
		c.Sixteenths = int(k)
		q.Sub(q, big.NewRat(k, 16)).Quo(q, big.NewRat(16-k, 16))
	}
	if q.Sign() > 0 {
		c.setThresholds(poisson(q))
	}
	return c
}

func number(n int64) *big.Float { return new(big.Float).SetPrec(precision).SetInt64(n) }

// poisson returns the probabilities P(n) of n sparks in a word, such that each bit is 1
// with probability r < 1/8:
//
//	mean = -32 ln(1 - 2r) = 64 artanh(z),  z = r/(1 - r)
//	P(0) = exp(-mean) = (1 - 2r)^32
//	P(n) = P(n-1) mean/n
//
// The artanh is summed as its power series.
func poisson(r *big.Rat) []*big.Float {
	odds := new(big.Rat).Sub(big.NewRat(1, 1), r)
	z := number(0).SetRat(odds.Quo(r, odds))
	mean, square, power := number(0), number(0).Mul(z, z), number(0).Mul(z, number(64))
	for n := int64(1); n < 72 && power.MantExp(nil) > -4*precision; n += 2 { // z^72 < 2^-200
		mean.Add(mean, number(0).Quo(power, number(n)))
		power.Mul(power, square)
	}
	none := number(0).SetRat(r)
	none.Sub(number(1), none.Add(none, none))
	for range 5 {
		none.Mul(none, none)
	}
	law := []*big.Float{none}
	for n := int64(1); n < maxSparks; n++ {
		p := number(0).Mul(law[n-1], mean)
		law = append(law, p.Quo(p, number(n)))
	}
	return law
}

// setThresholds sets Draws, Limits and RareLimits from the probabilities of n sparks, which it
// overwrites.
func (c *Coin) setThresholds(law []*big.Float) {
	// Take the fewest draws that can place all the sparks of nearly every word.
	tail := number(1)
	for n, p := range law {
		tail.Sub(tail, p)
		if n > 0 && n%SparksPerDraw == 0 && tail.Cmp(big.NewFloat(0x1p-11)) <= 0 {
			c.Draws = n / SparksPerDraw
			break
		}
	}
	// Round each probability down to 16 bits, and keep the remainder in law.
	var limit uint64
	for _, p := range law[:c.Draws*SparksPerDraw+1] {
		share, _ := number(0).SetMantExp(p, 16).Uint64()
		share = min(share, math.MaxUint16-limit)
		p.Sub(p, number(0).SetMantExp(number(int64(share)), -16))
		limit += share
		c.Limits = append(c.Limits, uint16(limit))
	}
	// Scaled to add up to 2^64, the remainders are the distribution of a rare word.
	total, sum := number(0).SetMantExp(number(int64(1<<16-limit)), -16-64), number(0)
	for _, p := range law[:maxSparks-1] {
		threshold, _ := number(0).Quo(sum.Add(sum, p), total).Uint64()
		if threshold == math.MaxUint64 {
			break
		}
		c.RareLimits = append(c.RareLimits, threshold)
	}
}

// Purpose returns the purpose of the coin's main generator. That of its side generator,
// which only rare words use, is one more.
func (c *Coin) Purpose() int {
	purpose := 1 + 2*c.Number
	if purpose+1 >= firstReserved {
		purpose += lastReserved + 1
	}
	return purpose
}

// Word returns the coin's next 64 bits.
func (c *Coin) Word(main, side *Generator) uint64 {
	var coarse [1]uint64
	FillCoarse(coarse[:], main, uint64(c.Sixteenths), 4)
	word := coarse[0] | c.sparks(main, side)
	if c.Invert {
		return ^word
	}
	return word
}

// FillCoarse makes words whose bits are 1 with probability k/2^digits, for k < 2^digits.
//
// ORing a word of probability p with a draw gives (1 + p)/2, and ANDing gives p/2. Each
// thus puts one more binary digit in front of p, so the digits of k are taken from the
// lowest up.
func FillCoarse(words []uint64, g *Generator, k uint64, digits int) {
	k |= 1 << digits // marks the end
	k >>= bits.TrailingZeros64(k)
	a, b, c, counter := g.A, g.B, g.C, g.Counter
	for i := range words {
		var word, x uint64
		for rest := k; rest > 1; rest >>= 1 {
			x, a, b, c, counter = Step(a, b, c, counter)
			word = word&x | (word|x)&-(rest&1) // OR for a digit 1, AND for a 0
		}
		words[i] = word
	}
	*g = Generator{a, b, c, counter}
}

// sparks returns the sparks of the coin's next word.
func (c *Coin) sparks(main, side *Generator) uint64 {
	if c.Draws == 0 {
		return 0
	}
	var draws [MaxDraws]uint64
	for i := range c.Draws {
		draws[i] = main.Next()
	}
	u := uint16(draws[0] >> 48)
	if u >= c.Limits[len(c.Limits)-1] {
		return c.RareSparks(side)
	}
	var word uint64
	for n := 0; u >= c.Limits[n]; n++ {
		word ^= 1 << (draws[n/SparksPerDraw] >> (n % SparksPerDraw * 6) & 63)
	}
	return word
}

// RareSparks returns the sparks of a rare word.
func (c *Coin) RareSparks(side *Generator) uint64 {
	var word uint64
	u := side.Next()
	for n := 0; n < len(c.RareLimits) && u >= c.RareLimits[n]; n++ {
		word ^= 1 << (side.Next() >> 58)
	}
	return word
}
