package ring

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// MaxSlots is the most rings that a batch holds.
const MaxSlots = simd.Lanes

// Slots returns how many rings of L cells a batch holds: a wide one takes all the lanes.
func Slots(L int) int { return simd.Lanes / stream.NewLayout(L).Segments }

// A Batch steps rings of one size and one rule side by side. Each is in a slot, with its
// own generators and its own clock, and a slot is running from Start to Stop. The rings'
// probabilities may differ as far as Shape allows. Under a schedule of several rules, all
// running slots must have the same clock, or the same phase if the schedule repeats.
type Batch struct {
	// T is the number of steps that each slot has taken.
	T [MaxSlots]int64

	args    *simd.Ring // what the kernels read and write
	set     *kernel.Set
	layout  stream.Layout
	a       *automaton.Automaton // of the first ring, for what all have in common
	running uint                 // a bit for each running slot
	watched uint                 // a bit for each lane that is set in args.Live
	seeder  stream.Seeder

	neighbours   neighbours     // where a rule finds them
	cells, spare []simd.Vec     // with the halo; a general rule steps from one to the other
	coins        []*kernel.Coin // in the order of Automaton.Coins
	tossed       []simd.Vec     // the words of each coin in turn
	counts       []simd.Vec     // what Measure returns; made when needed, unless a built-in kernel writes it
	scratch      simd.Vec       // what Count returns

	sequential *sequentialBatch // under random-sequential updating, which uses none of the rest
	builtin    *kernel.Builtin  // if the automaton has kernels of its own
	general                     // otherwise
}

// NewBatch returns an empty batch for rings of L cells.
func NewBatch(a *automaton.Automaton, L int, set *kernel.Set) *Batch {
	a = a.OnRing(L)
	b := &Batch{set: set, layout: stream.NewLayout(L), a: a}
	// args must be aligned too, so it is allocated as Vecs. That hides its pointers from the
	// garbage collector, so the batch also holds everything that they point to.
	b.args = (*simd.Ring)(unsafe.Pointer(&simd.NewVecs(int(unsafe.Sizeof(*b.args)/unsafe.Sizeof(b.scratch)) + 1)[0]))
	args, y := b.args, b.layout
	b.neighbours, a = newNeighbours(a, y)
	b.a = a
	args.Rows, args.Planes, args.Radius, args.HasHalo = y.Rows, a.Planes(), b.neighbours.radius(), y.Segments > 1
	for lane := range simd.Lanes {
		args.Full[lane], args.Long[lane] = y.Mask(lane%y.Segments), y.Mask(y.Words()-y.Segments+lane%y.Segments)
	}
	for _, coin := range a.Coins() {
		b.coins = append(b.coins, set.NewCoin(coin))
	}
	size := (args.Rows+b.neighbours.shiftedRows)*args.Planes + 2*b.margin()
	if a.Sequential {
		b.sequential, b.cells = newSequentialBatch(b), simd.NewVecs(size)
		args.Cells = &b.cells[b.margin()]
		return b
	}
	b.builtin = builtinKernels(a, L, set)
	if b.builtin == nil {
		b.initGeneral(size)
	} else {
		b.cells, b.counts = simd.NewVecs(size), simd.NewVecs(maxCounts)
		if a.Hit != nil {
			b.tossed = simd.NewVecs(args.Rows * max(1, hitRows/args.Rows))
		}
	}
	args.Cells = &b.cells[b.margin()]
	return b
}

// margin returns the number of Vecs on each side of the ring: room for the halo, for what an
// unrolled circuit writes before it, and for the two rows by which Set.Apply may run over.
func (b *Batch) margin() int { return b.args.Radius*b.args.Planes + unrolledSteps + 1 }

// Slots returns the number of slots.
func (b *Batch) Slots() int { return simd.Lanes / b.layout.Segments }

// lanes returns a bit for each lane of a running slot.
func (b *Batch) lanes() uint { return b.running * (1<<b.layout.Segments - 1) }

// Start begins a sample in a slot, from the ring r and with its clock at t. It seeds the
// generators as for step 0; to resume a sample, call SetGenerators next.
func (b *Batch) Start(slot int, a *automaton.Automaton, key stream.Key, sample int64, r *Ring, t int64) {
	b.Put(slot, r)
	b.T[slot] = t
	b.running |= 1 << slot
	if len(b.coins) == 0 {
		return
	}
	for segment := range b.layout.Segments {
		lane := slot + segment
		for i, coin := range a.Coins() {
			b.coins[i].Use(lane, coin)
			kernel.Put(b.generators(i), lane, b.seeder.Seed(key, sample, coin.Purpose(), segment))
			if coin.Draws > 0 {
				b.coins[i].Side[lane] = b.seeder.Seed(key, sample, coin.Purpose()+1, segment)
			}
		}
	}
}

// Stop empties a slot.
func (b *Batch) Stop(slot int) { b.running &^= 1 << slot }

// rows returns the planes of the ring's rows, without the halo.
func (b *Batch) rows() []simd.Vec { return unsafe.Slice(b.args.Cells, b.args.Rows*b.args.Planes) }

// Put replaces the ring in a slot.
func (b *Batch) Put(slot int, r *Ring) {
	rows := b.rows()
	if b.layout.Segments == 1 {
		for i, w := range r.Words[:len(rows)] {
			rows[i][slot%simd.Lanes] = w
		}
		return
	}
	for i, w := range r.Words {
		word, p := i/r.Planes, i%r.Planes
		rows[word/simd.Lanes*r.Planes+p][word%simd.Lanes] = w
	}
}

// Get copies the ring in a slot to r.
func (b *Batch) Get(slot int, r *Ring) {
	rows, shift := b.rows(), bits.Len(uint(b.layout.Segments-1))
	for word, mask := range r.masks {
		row, lane := word>>shift, slot+word&(b.layout.Segments-1)
		for p := range r.Planes {
			r.Words[word*r.Planes+p] = rows[row*r.Planes+p][lane] & mask
		}
	}
}

// generators returns the main generators of coin i. Under a built-in rule, coin 0 marks the
// hits, and the others are fair coins that the step kernel tosses itself.
func (b *Batch) generators(i int) *simd.Generators {
	if b.builtin != nil && i > 0 {
		return &b.args.Fair[i-1]
	}
	return &b.coins[i].Main
}

// Generators returns the state of a slot's generators: for each segment and each coin, the
// main generator and then the side one.
func (b *Batch) Generators(slot int) []stream.Generator {
	var list []stream.Generator
	for lane := slot; lane < slot+b.layout.Segments; lane++ {
		for i, coin := range b.coins {
			list = append(list, kernel.Get(b.generators(i), lane), coin.Side[lane])
		}
	}
	return list
}

// SetGenerators is the inverse of Generators.
func (b *Batch) SetGenerators(slot int, list []stream.Generator) {
	for lane := slot; lane < slot+b.layout.Segments; lane++ {
		for i, coin := range b.coins {
			kernel.Put(b.generators(i), lane, list[0])
			coin.Side[lane], list = list[1], list[2:]
		}
	}
}

// Uniform reports whether all cells in a slot have one state, and which.
func (b *Batch) Uniform(slot int) (state int, ok bool) {
	rows, planes := b.rows(), b.args.Planes
	last := len(rows) - planes
	for p := range planes {
		want := -(rows[p][slot] & 1) // the first cell's bit, 64 times
		state |= int(want&1) << p
		for lane := slot; lane < slot+b.layout.Segments; lane++ {
			full := b.args.Full[lane]
			for i := p; i < last; i += planes {
				if (rows[i][lane%simd.Lanes]^want)&full != 0 {
					return 0, false
				}
			}
			if (rows[last+p][lane]^want)&b.args.Long[lane] != 0 {
				return 0, false
			}
		}
	}
	return state, true
}

// Count returns, for each running slot, the number of cells in a state. The result is valid
// until the next call of Count, Measure or Cross.
func (b *Batch) Count(state int) *simd.Vec {
	b.countInto(&b.scratch, state)
	return &b.scratch
}

func (b *Batch) countInto(dst *simd.Vec, state int) {
	if lanes := b.lanes(); b.set.CountAll != nil && lanes == 1<<simd.Lanes-1 {
		b.set.CountAll(b.args, dst, state)
	} else {
		for lane := 0; lane < simd.Lanes; lane += b.set.Width {
			if b.set.Covers(lane, lanes) {
				b.set.Count(b.args, lane, dst, state)
			}
		}
	}
	b.sumSegments(dst)
}

// sumSegments turns counts by lane into counts by slot. They differ only for a wide ring,
// whose eight lanes add up to slot 0.
func (b *Batch) sumSegments(counts *simd.Vec) {
	for segment := 1; segment < b.layout.Segments; segment++ {
		counts[0] += counts[segment]
	}
}

// watch tells the kernels in which lanes to look for uniform rings.
func (b *Batch) watch(lanes uint) {
	if lanes == b.watched {
		return
	}
	b.watched = lanes
	for lane := range simd.Lanes {
		b.args.Live[lane] = uint64(lanes>>lane&1) * math.MaxUint64
	}
}
