// Package kernel holds the inner loops of a simulation: making random words in bulk, and
// stepping eight rings at once. Package ring owns the memory and calls them.
//
// # Bit planes
//
// A cell is one bit in each of a few planes: one plane for two states, two for four. The
// ring is cut into 64 columns of consecutive cells, and a word holds one row of one plane
// (see [stream.Layout]). A cell's neighbours are then the same bit of the rows above and
// below, so a few Boolean operations on words update 64 cells. This is known as multispin
// coding. A vector has eight such words, its lanes, and each lane holds another ring.
//
// The cells at the ends of a column have neighbours in the adjacent columns. Before a step
// these are copied into extra rows around the ring, the halo (or ghost cells), after which
// every row is updated alike.
//
// # Noise
//
// [Set.Toss] makes the words of a [stream.Coin], whose ones mark the cells that noise hits.
// A noisy kernel applies the rule, and gives the marked cells a uniformly random state.
//
// # Instruction sets
//
// A [Set] is all the kernels for one instruction set, and every set gives the same bits.
// Its fields state each kernel as a scalar loop. The portable files have them in Go, and
// the programs in gen and neongen write them in assembly for AVX2, AVX-512 and ARM's NEON.
// GKL-IV and GKL-II have kernels of their own, a [Builtin] each; any other rule is data to
// Apply and Mux, whose assembly for x86-64 is written by hand (table_avx*.s). Package network
// arranges their calls. A [Queue] is a short cut for the standard density task.
package kernel

import (
	"fmt"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

//go:generate go run ./gen -out vector_amd64.s

// A Set is the kernels for one instruction set.
//
// A call covers Width lanes, from the given one on, and the loops below are what it does in
// each. Bit i of a returned mask stands for lane+i. Capitalised names are fields of args.
type Set struct {
	Name  string
	Width int

	// coin[d] stores n words of a coin whose sparks take d draws a word:
	//
	//	for i := range n {
	//		dst[i] = the coarse part | the sparks // as in stream.Coin.Word
	//		if the word is rare in some lanes {
	//			return n - 1 - i, those lanes
	//		}
	//	}
	//
	// A rare word is stored without its sparks, which Toss adds. A kernel may instead go on for
	// up to 63 more words, and report the rare ones in RareWords. Those for x86-64 add the sparks
	// themselves, and never stop early.
	coin [stream.MaxDraws + 1]func(args *simd.Coin, lane int, dst *simd.Vec, n int) (remaining, rare int)
	// fair stands in for coin[0] if the coin is fair, whose words are the draws themselves. It
	// covers all eight lanes, and is nil in most sets.
	fair func(state *simd.Generators, dst *simd.Vec, n int)

	// Halo fills the halo of a ring of 64 columns. In every plane:
	//
	//	for h := 1; h <= Radius; h++ {
	//		the hth bit before column c = the hth cell from the end of column c-1
	//		the hth bit after column c = the hth cell of column c+1
	//	}
	Halo func(args *simd.Ring, lane int)
	// MaybeUniform returns the live lanes that pass a quick test which every uniform ring
	// passes. It needs a ring of 64 columns.
	//
	//	for p := range Planes {
	//		rows 0 and (Rows-1)/2 of plane p are each all zeros or all ones
	//	}
	MaybeUniform func(args *simd.Ring, lane int) int
	// Count stores the number of cells in a state, N_s in equation (3):
	//
	//	for i := range L {
	//		if cell i == state {
	//			dst[lane]++ // from 0
	//		}
	//	}
	Count func(args *simd.Ring, lane int, dst *simd.Vec, state int)
	// HaloAll and CountAll are Halo and Count for all eight lanes, and are nil in most sets. On a
	// short ring, four calls of two lanes would spend most of their time getting started.
	HaloAll  func(args *simd.Ring)
	CountAll func(args *simd.Ring, dst *simd.Vec, state int)

	GKL4, GKL2 Builtin

	// Apply, Mux and Rotate step any other rule. Each covers all eight lanes, and at least one row.
	//
	// Apply evaluates a truth table. It may round rows up to a multiple of simd.RowGroup, and so
	// read and write up to two rows more. out must overlap no input. For each bit of the words:
	//
	//	for j := range rows {
	//		i := the sum over k of (input k of row j) << k
	//		row j of out = truth[i] // as given to NewTable
	//	}
	Apply func(t *simd.Table, out, cells *simd.Vec, rows int)
	// Mux is a multiplexer. dst may be one of the other planes.
	//
	//	for j := range rows {
	//		dst[j] = ifSet[j]&selector[j] | ifClear[j]&^selector[j]
	//	}
	Mux func(dst, selector, ifClear, ifSet simd.Plane, rows int)
	// Rotate moves rows by 0 to 63 columns, for a neighbour that is far away. dst and src do not overlap.
	//
	//	for j := range rows {
	//		dst[j] = src[j] rotated towards its low bits by columns
	//	}
	Rotate func(dst, src *simd.Vec, rows, columns int)
	// SettleThreeRows is a short cut for the ring of 149 cells, on which rules are searched for and
	// compared. It is nil in some sets. It needs one plane, three rows, 64 columns and room for a
	// halo of radius 3, and a table from NewRadius3Table. It covers all eight lanes.
	//
	//	for remaining = Steps; remaining > 0 && uniform == 0; remaining-- {
	//		fill the halo, and apply the table
	//		uniform = the live lanes whose ring is uniform
	//	}
	SettleThreeRows func(args *simd.Ring, t *simd.Table) (remaining, uniform int)
	// queue is a shorter cut still, where many such rings run to their end: see [Queue].
	queue queueKernels
}

// A Builtin is the kernels that step one built-in rule. They need a ring of at least 64
// cells, and fill its halo themselves unless HasHalo is set.
type Builtin struct {
	// Settle steps without noise until a live ring is uniform:
	//
	//	for remaining = Steps; remaining > 0 && candidates == 0; remaining-- {
	//		step
	//		candidates = the live lanes whose ring may be uniform
	//	}
	//
	// Every uniform ring is a candidate, but the caller must check the converse.
	Settle func(args *simd.Ring, lane int) (remaining, candidates int)
	// Measure steps with noise, and counts the left and the right cells at intervals:
	//
	//	for t := 1; t <= Steps; t++ {
	//		step with noise
	//		if t is First, First+Every, First+2*Every, ... {
	//			append N_right<<32 | N_left to Counts
	//		}
	//	}
	Measure Noisy
	// Cross steps with noise, and shows when the number of left cells passes a limit. The
	// columns that have a left cell are much quicker to count than the cells, and while
	// they are few the limit is out of reach:
	//
	//	for t := range Steps {
	//		step with noise
	//		Counts[t] = the number of columns with a left cell, or a little more
	//		if Counts[t] > MaxUncounted { // a kernel may also do this when it need not
	//			Counts[t] = N_left
	//			Peak = max(Peak, N_left)
	//		}
	//	}
	Cross Noisy
}

// A Noisy kernel steps with noise. In each step, for every row j:
//
//	row j = the rule applied to the old rows j-Radius to j+Radius
//	hit := the next word of Hits
//	for p := range Planes {
//		plane p of row j = a draw of Fair[p] where hit is 1, and unchanged elsewhere
//	}
type Noisy func(args *simd.Ring, lane int)

// Sets returns the sets that this processor can run, fastest first. Two may share a name,
// when one of them uses optional instructions. They have not had the start-up check, so they
// are for tests; samples come from [Lookup] or [Fastest].
func Sets() []*Set { return sets }

var sets = withTables(append(vectorSets(), &portable))

// Names returns the distinct names of Sets.
func Names() []string {
	var names []string
	for _, s := range sets {
		names = append(names, s.Name)
	}
	return slices.Compact(names)
}

// Lookup returns the fastest set of a name, or of all if the name is empty. If that set fails
// the start-up check, it returns the next that passes, and [Warnings] says so.
func Lookup(name string) (*Set, error) {
	for i, s := range sets {
		if name == "" || strings.EqualFold(name, s.Name) {
			return startUp.firstSound(sets[i:]), nil
		}
	}
	return nil, fmt.Errorf("there is no kernel %q on this processor; use one of %s", name, strings.Join(Names(), ", "))
}

// Covers reports whether a call at lane covers any of the lanes that have a bit in mask.
func (s *Set) Covers(lane int, mask uint) bool { return mask>>lane&(1<<s.Width-1) != 0 }

// Get returns the generator of one lane.
func Get(g *simd.Generators, lane int) stream.Generator {
	return stream.Generator{A: g.A[lane], B: g.B[lane], C: g.C[lane], Counter: g.Counter[lane]}
}

// Put replaces the generator of one lane.
func Put(g *simd.Generators, lane int, x stream.Generator) {
	g.A[lane], g.B[lane], g.C[lane], g.Counter[lane] = x.A, x.B, x.C, x.Counter
}
