package ring

import (
	"math/bits"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// halo puts the neighbours of all cells where the next step's rule reads them: in the rows
// around the ring, as kernel.Set.Halo describes, and in the shifted copies. With 64 columns,
// moving a row by one column is a rotation of a word, and the kernel fills the halo.
func (b *Batch) halo() {
	switch columns := b.layout.Columns; {
	case columns == 64 && b.set.HaloAll != nil:
		b.set.HaloAll(b.args)
	case columns == 64:
		for lane := 0; lane < simd.Lanes; lane += b.set.Width {
			b.set.Halo(b.args, lane)
		}
	case columns < 64:
		b.haloOfOneRow()
	default:
		b.haloOfWideRing()
	}
	if b.neighbours.shiftedRows > 0 {
		rule, _ := b.a.RuleAt(b.T[bits.TrailingZeros(b.running)%MaxSlots])
		for i := range b.neighbours.shifts[rule] {
			b.fillShifted(&b.neighbours.shifts[rule][i])
		}
	}
}

// row returns plane 0 of row j, which may lie in the halo or beyond, and all that follows it.
func (b *Batch) row(j int) []simd.Vec { return b.cells[b.margin()+j*b.args.Planes:] }

// haloOfOneRow is for a ring of fewer than 64 cells, which all lie in row 0. Row j is then that
// row rotated by j cells, and only the rows that a rule reads are filled.
func (b *Batch) haloOfOneRow() {
	L, full := uint(b.layout.L), b.args.Full[0]
	for _, offset := range b.neighbours.near {
		down := uint(offset)
		if offset < 0 {
			down += L
		}
		up := L - down
		for p := range b.args.Planes {
			dst, src := &b.row(offset)[p], &b.row(0)[p]
			for lane := range simd.Lanes {
				cells := src[lane] & full
				dst[lane] = cells>>(down%64) | cells<<(up%64)
			}
		}
	}
}

// haloOfWideRing takes the steps of the kernel, for columns that run on from lane to lane.
func (b *Batch) haloOfWideRing() {
	planes, long, last := b.args.Planes, &b.args.Long, b.args.Rows-1
	var mixed simd.Vec
	// Before a column come the last cells of the previous one.
	for h := 1; h <= b.neighbours.before; h++ {
		for p := range planes {
			mix(&mixed, long, &b.row(last + 1 - h)[p], &b.row(last - h)[p])
			dst, below := &b.row(-h)[p], mixed[simd.Lanes-1]
			for lane, word := range &mixed {
				dst[lane] = word<<1 | below>>63
				below = word
			}
		}
	}
	// After it come the first cells of the next one. They start in the last row for a short
	// column, and a long column has each of them one row later.
	for p := range planes {
		previous := b.row(last)[p]
		for h := 0; h <= b.neighbours.after; h++ {
			dst, src := &b.row(last + h)[p], &b.row(h)[p]
			for lane := range uint(simd.Lanes) {
				moved := src[lane]>>1 | src[(lane+1)%simd.Lanes]<<63
				dst[lane] = moved ^ (moved^previous[lane])&long[lane]
				previous[lane] = moved
			}
		}
	}
}

// mix takes the columns of a mask from one row, and the others from another.
func mix(dst, mask, inside, outside *simd.Vec) {
	for lane := range simd.Lanes {
		dst[lane] = inside[lane]&mask[lane] | outside[lane]&^mask[lane]
	}
}
