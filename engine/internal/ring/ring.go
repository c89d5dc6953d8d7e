// Package ring stores rings as bit planes and steps them. It stands between the protocols,
// which think in cells and steps, and packages kernel, network and native, which think in words.
//
// A [Ring] is one configuration at rest. It can be filled at random, read and counted.
//
// A [Batch] holds up to eight rings in motion, each in a slot. A sample goes through it so:
//
//	b.Start(slot, ...)  // copy a Ring in, and seed the sample's generators
//	b.Run(n)            // step all slots; or Settle, Measure or Cross, which also observe
//	b.Get(slot, r)      // copy the cells out
//	b.Stop(slot)        // free the slot for another sample
//
// A slot is one lane of the kernels' vectors, except that a wide ring (above
// stream.MaxNarrow cells) is cut into eight segments and has a single slot of all eight
// lanes. GKL-IV and GKL-II run on kernels of their own. Any other rule runs as a network of
// truth tables, and is compiled once its work repays that. Every way, the cells are those of
// package plain, bit for bit.
//
// A [Queue] takes many short rings to their absorption, where chance plays no part in a step.
package ring

import (
	"math/bits"

	"github.com/gklab/gklab/engine/internal/stream"
)

// A Ring is one configuration. Plane p holds bit p of every cell's state. If the layout
// places a cell at some bit of word w, its bit of plane p is that bit of Words[w*Planes+p].
// Bits that belong to no cell are 0.
type Ring struct {
	stream.Layout
	Planes int
	Words  []uint64

	masks                []uint64 // Layout.Mask of each word
	free, chosen, others []uint64 // sets of cells, a bit each, for filling at random
}

// New returns a ring of L cells in state 0.
func New(L, planes int) *Ring {
	r := &Ring{Layout: stream.NewLayout(L), Planes: planes}
	for word := range r.Layout.Words() {
		r.masks = append(r.masks, r.Mask(word))
	}
	r.Words = make([]uint64, len(r.masks)*planes)
	return r
}

// Get returns the state of cell i.
func (r *Ring) Get(i int) uint8 {
	word, bit := r.Place(i)
	var state uint8
	for p := range r.Planes {
		state |= uint8(r.Words[word*r.Planes+p]>>bit&1) << p
	}
	return state
}

// Set changes the state of cell i.
func (r *Ring) Set(i int, state uint8) {
	word, bit := r.Place(i)
	for p := range r.Planes {
		w := &r.Words[word*r.Planes+p]
		*w = *w&^(1<<bit) | uint64(state>>p&1)<<bit
	}
}

// Cells returns the state of every cell.
func (r *Ring) Cells() []uint8 {
	cells := make([]uint8, r.L)
	for i := range cells {
		cells[i] = r.Get(i)
	}
	return cells
}

// Count returns the number of cells in a state, N_s in equation (3).
func (r *Ring) Count(state int) int {
	n := 0
	// A plane is complemented where the state has a bit 0, so a match is 1 in all.
	low, high := uint64(state&1-1), uint64(state>>1&1-1)
	switch words := r.Words; r.Planes {
	case 1:
		words = words[:len(r.masks)]
		for word, mask := range r.masks {
			n += bits.OnesCount64(mask & (words[word] ^ low))
		}
		return n
	case 2:
		for word, mask := range r.masks {
			n += bits.OnesCount64(mask & (words[2*word+1] ^ high) & (words[2*word] ^ low))
		}
		return n
	}
	for word, match := range r.masks {
		for p, w := range r.Words[word*r.Planes:][:r.Planes] {
			match &= w ^ uint64(state>>p&1-1)
		}
		n += bits.OnesCount64(match)
	}
	return n
}

// MayBeUniform is a quick test that every uniform ring passes, and few random ones.
func (r *Ring) MayBeUniform() bool { return r.Words[0] == 0 || r.Words[0] == r.masks[0] }

// Distance returns the Hamming distance to another ring: the number of cells that differ.
func (r *Ring) Distance(other *Ring) int {
	n := 0
	for i := 0; i < len(r.Words); i += r.Planes {
		var differ uint64
		for p := range r.Planes {
			differ |= r.Words[i+p] ^ other.Words[i+p]
		}
		n += bits.OnesCount64(differ)
	}
	return n
}
