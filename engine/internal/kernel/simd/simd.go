// Package simd lays out the memory that Go code and the vector kernels share.
//
// The kernels work on eight rings at once, one in each 64-bit lane of a 512-bit vector
// (single instruction, multiple data). Whatever belongs to a ring is therefore stored as a
// [Vec], with one word for each lane.
//
// The program that writes the assembly takes its field offsets from these types. They have a
// package of their own so that this program still builds when the assembly is out of date.
package simd

import (
	"unsafe"

	"github.com/gklab/gklab/engine/internal/stream"
)

// Lanes is the number of rings, or of segments of one wide ring, that run side by side.
const Lanes = 8

// MaxTossingRows is the most rows that stay in AVX-512 registers beside the generators.
const MaxTossingRows = 7

// A Vec holds one word for each lane.
type Vec = [Lanes]uint64

// Generators holds the state of one stream.Generator for each lane.
type Generators struct{ A, B, C, Counter Vec }

const (
	// GuideShift leaves the top 11 bits of a draw, which index a Coin's guide table.
	GuideShift = 53
	// Unsure marks an entry of the guide table whose draws do not all give the same number
	// of sparks, or give a rare word.
	Unsure = 255
)

// A Coin is the arguments of a coin kernel: one stream.Coin and its generator for each lane.
// The lanes share Sixteenths and the number of draws a word, but each has its own
// probability, and so its own limits.
//
// The number of sparks in a word is the number of limits that are at most u, the top 16 bits
// of the word's first draw. The instruction sets make that comparison in different ways, so
// the limits are stored several times, once in the form that each needs.
type Coin struct {
	Main Generators
	// Limit[n] has limit n in the top 16 bits, to be compared with the whole draw.
	Limit [24]Vec
	// Pair[2d] has the limits 8d, 8d+2, 8d+4 and 8d+6 as four 16-bit fields, and Pair[2d+1]
	// the odd ones between them. Together they decide the eight sparks of draw d.
	Pair [6]Vec
	// InvertedPair is Pair with every bit inverted.
	InvertedPair [6]Vec
	// SignedLimits[i] has the limits 4i to 4i+3 as 16-bit fields, from the top, with the last limit
	// in place of any beyond it. Each is subtracted from 0x7fff, since AVX2 compares only signed numbers.
	SignedLimits [7]Vec
	// Rare has the last limit in the top 16 bits: a draw from there up makes a rare word.
	Rare Vec
	// Guide[lane][x>>GuideShift] is the number of sparks for a first draw x, or Unsure. This
	// guide table spares the portable kernel nearly all comparisons. No other reads it.
	Guide      [Lanes][1 << (64 - GuideShift)]uint8
	Sixteenths int
	// Unused is 1 if nobody reads the last word of a call, the third from last, and so on, and is
	// otherwise 0. A kernel must take their draws and report them if rare, but may skip their sparks.
	Unused int
	// A kernel that goes on past a rare word reports it here. Bit i of RareWords stands for the word
	// that lies i before the last one stored, and RareLanes[i] then has the lanes in which it is rare.
	RareWords uint64
	RareLanes [64]uint8

	// Side draws the sparks of rare words, and RareLimits points to the stream.Coin's field of that name.
	Side       [Lanes]stream.Generator
	RareLimits [Lanes]*[]uint64
}

// NewCoin returns a Coin whose Vecs are aligned. That hides its pointers from the garbage collector,
// so the caller must also hold what they point to.
func NewCoin() *Coin {
	return (*Coin)(unsafe.Pointer(&NewVecs(int(unsafe.Sizeof(Coin{}))/VecSize + 1)[0]))
}

// A Ring is the arguments of every other kernel: the cells of all lanes, in the columns and
// rows of stream.Layout, and what one call is to do with them.
type Ring struct {
	Full Vec // the bits that are cells, in every row but the last
	Long Vec // the same for the last row, which only the long columns reach
	Live Vec // all ones in the lanes in which to look for a uniform ring, and 0 elsewhere
	// Cross need not count the left cells while at most MaxUncounted columns have one. It
	// raises Peak to the greatest count that it makes.
	MaxUncounted, Peak Vec
	// Fair draws the state that noise gives a cell, with one generator for each plane. Their
	// counters are always equal, so a kernel advances one counter and stores it in both.
	Fair [2]Generators
	// Spare is room for a kernel's own use, such as a halo deeper than Radius.
	Spare [16]Vec

	// Cells points to row 0. Plane p of row j is Cells[j*Planes+p], for j from -Radius to
	// Rows-1+Radius. The rows outside the ring, and the bits of its last row that are no
	// cells, are the halo. There is room for a halo of radius 2 at least.
	Cells                *Vec
	Rows, Planes, Radius int
	// HasHalo says that the caller has filled the halo, as it must for a wide ring, whose
	// segments are neighbours of each other. That lasts for one step, so Steps must be 1.
	HasHalo bool

	Steps int
	Hits  *Vec // Steps*Rows words, whose ones mark the cells that noise replaces
	// Counts receives the counts of cells. Measure stores one after First steps, and then
	// after every Every steps; Cross stores one after each step.
	Counts       *Vec
	First, Every int

	// Coin makes the hits of a tossing kernel, in place of Hits.
	Coin *Coin

	// BothHalves asks a Settle that covers four lanes, called at lane 0, to cover all eight. It steps
	// the halves in turn, so that neither waits for its own halo. The ring must have over two rows.
	BothHalves bool
}
