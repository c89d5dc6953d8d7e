package ring

import (
	"math"
	"math/big"
	"math/bits"

	"github.com/gklab/gklab/engine/internal/stream"
)

// A ring is filled at random in rounds. Clear makes all cells free, that is, without a state
// yet. Each round then chooses some of the free cells, and Assign gives them a state.
// docs/spec/stream.md specifies the draws, under "Initial rings".
//
// A short ring is filled in tens of nanoseconds, so these functions keep the generator in registers.

// Clear frees every cell.
func (r *Ring) Clear() {
	if r.free == nil {
		r.free, r.chosen = make([]uint64, len(r.masks)), make([]uint64, len(r.masks))
	}
	clear(r.Words)
	copy(r.free, r.masks)
}

// FillUniform gives every cell one state.
func (r *Ring) FillUniform(state int) {
	for i := range r.Words {
		r.Words[i] = r.masks[i/r.Planes] & -uint64(state>>(i%r.Planes)&1)
	}
}

// Assign gives the chosen cells a state, after which they are no longer free.
func (r *Ring) Assign(state int) {
	chosen, words, planes := r.chosen, r.Words, r.Planes
	free := r.free[:len(chosen)]
	for word, cells := range chosen {
		free[word] &^= cells
	}
	for ; state != 0; state &= state - 1 {
		i := bits.TrailingZeros(uint(state))
		for _, cells := range chosen {
			words[i] |= cells
			i += planes
		}
	}
}

// Within runs fill with the chosen cells as the only free ones. fill must assign them all.
// The other free cells are free again afterwards.
func (r *Ring) Within(fill func()) {
	r.others = r.others[:0]
	for word, chosen := range r.chosen {
		r.others = append(r.others, r.free[word]&^chosen)
		r.free[word] = chosen
	}
	fill()
	copy(r.free, r.others)
}

// ChooseAll chooses every free cell.
func (r *Ring) ChooseAll() { copy(r.chosen, r.free) }

// A Chance is a probability, rounded down to a multiple of 2^-64. The greatest stands for 1.
type Chance uint64

// NewChance converts a probability.
func NewChance(p *big.Rat) Chance {
	scaled := new(big.Int).Lsh(p.Num(), 64)
	scaled.Quo(scaled, p.Denom())
	if !scaled.IsUint64() {
		return math.MaxUint64
	}
	return Chance(scaled.Uint64())
}

// ChooseEach chooses each free cell independently, with the given chance.
//
// A cell is chosen if a uniform number of its own is below the chance. The two are compared
// from their highest binary digit down, and the first digit that differs decides. One draw
// gives the next digit to all 64 cells of a word, so a word takes about seven draws.
func (r *Ring) ChooseEach(chance Chance, g *stream.Generator) {
	if chance == math.MaxUint64 {
		r.ChooseAll()
		return
	}
	chooseEach(r.chosen, r.free, chance, 0, g)
}

// FillBinary gives each cell of a ring of one plane the state 0 with the given chance, and
// otherwise 1. It draws as ChooseEach does for a ring whose cells are all free.
func (r *Ring) FillBinary(chance Chance, g *stream.Generator) {
	if chance == math.MaxUint64 {
		clear(r.Words)
		return
	}
	chooseEach(r.Words, r.masks, chance, math.MaxUint64, g)
}

// chooseEach stores the free cells that are chosen, or the other free ones if invert is all ones.
func chooseEach(dst, free []uint64, chance Chance, invert uint64, g *stream.Generator) {
	a, b, c, counter := g.A, g.B, g.C, g.Counter
	for word, undecided := range free {
		var x uint64
		cells := undecided & invert
		for digits := uint64(chance); digits != 0 && undecided != 0; digits <<= 1 {
			x, a, b, c, counter = stream.Step(a, b, c, counter)
			digit := -(digits >> 63)
			cells ^= undecided &^ x & digit
			undecided &^= x ^ digit
		}
		dst[word] = cells
	}
	g.A, g.B, g.C, g.Counter = a, b, c, counter
}

// Choose chooses exactly n of the free cells, of which there must be free. It first chooses
// each independently, with a probability near n/free, and then adds or drops cells at
// random until there are n. No cell is treated unlike another, so all subsets are equally
// likely.
func (r *Ring) Choose(n, free int, g *stream.Generator) {
	if n == free {
		r.ChooseAll()
		return
	}
	digits := bits.Len(uint(free)) / 2
	share := uint64(n) << digits / uint64(free)
	chosen, open := r.chosen, r.free[:len(r.chosen)]
	fillCoarse(chosen, share, digits, g)
	for word, cells := range open {
		chosen[word] &= cells
		n -= bits.OnesCount64(chosen[word])
	}
	// To add n cells is to drop n of the others, and which it is to be is a matter of chance.
	add := ^uint64(n >> 63)
	for word, cells := range open {
		chosen[word] ^= add & cells
	}
	drop(chosen, max(n, -n), g)
	for word, cells := range open {
		chosen[word] ^= add & cells
	}
}

// fillCoarse is stream.FillCoarse, arranged for speed: a word begins as its first draw.
func fillCoarse(words []uint64, share uint64, digits int, g *stream.Generator) {
	if share == 0 {
		clear(words)
		return
	}
	later := (share | 1<<digits) >> bits.TrailingZeros64(share) >> 1 // the other digits, below a 1 that ends them
	a, b, c, counter := g.A, g.B, g.C, g.Counter
	for i := range words {
		word := &words[i]
		*word, a, b, c, counter = stream.Step(a, b, c, counter)
		for k := later; k > 1; k >>= 1 {
			var x uint64
			x, a, b, c, counter = stream.Step(a, b, c, counter)
			if k&1 == 1 {
				*word |= x
			} else {
				*word &= x
			}
		}
	}
	g.A, g.B, g.C, g.Counter = a, b, c, counter
}

// drop takes n random cells out of a set. Each draw names a bit of a word, and is wasted if
// that cell is not in the set.
func drop(set []uint64, n int, g *stream.Generator) {
	a, b, c, counter := g.A, g.B, g.C, g.Counter
	for n > 0 {
		var x uint64
		x, a, b, c, counter = stream.Step(a, b, c, counter)
		word, _ := bits.Mul64(x, uint64(len(set)))
		cells := set[word]
		set[word] = cells &^ (1 << (x & 63))
		n -= int(cells >> (x & 63) & 1)
	}
	g.A, g.B, g.C, g.Counter = a, b, c, counter
}
