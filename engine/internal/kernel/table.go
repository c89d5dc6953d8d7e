package kernel

import (
	"math/bits"
	"unsafe"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// lastPieces has the addresses of the pieces of code that end a table's Thread. The assembly
// for AVX-512 fills it in, and no other kernel needs such a piece.
var lastPieces struct {
	apply           [simd.MaxInputs - simd.MinInputs + 1]uintptr // by the number of inputs
	settleThreeRows uintptr
}

// NewTable returns the table whose result is truth[i], 0 or 1, where input k is bit k of i. It
// has an input for each offset, up to simd.MaxInputs. The offsets and the stride count Vecs.
func NewTable(truth []uint8, offsets []int, stride int) *simd.Table {
	t := &simd.Table{Inputs: max(len(offsets), simd.MinInputs), Stride: stride * simd.VecSize}
	for k, offset := range offsets {
		t.Offsets[k] = offset * simd.VecSize
	}
	// Where there are too few inputs the truth table repeats, so the added ones have no effect.
	for i := range 1 << t.Inputs {
		t.Leaves[i/4] |= uint16(truth[i&(len(truth)-1)]) << (i % 4) * uint16(simd.VecSize)
	}
	t.Terms = t.Leaves
	for bit := 1; bit < 1<<(t.Inputs-2); bit *= 2 {
		for u := range t.Terms {
			if u&bit != 0 {
				t.Terms[u] ^= t.Terms[u-bit]
			}
		}
	}
	thread(t)
	return t
}

// NewRadius3Table returns the table of a binary rule for Set.SettleThreeRows, and not for Apply.
// The rule has offsets from -3 to 3, and gives next[n] after the neighbourhood n, whose first cell
// is the highest bit.
func NewRadius3Table(next []uint8, offsets []int) *simd.Table {
	truth := radius3Truth(next, offsets)
	t := NewTable(truth[:], radius3Inputs, 1)
	t.Thread[len(t.Thread)-1] = lastPieces.settleThreeRows
	return t
}

// radius3Inputs has the nearest offsets first, since their halo is ready first.
var radius3Inputs = []int{-1, 0, 1, -2, 2, -3, 3}

// radius3Truth returns the truth table of such a rule, as a function of the radius3Inputs.
func radius3Truth(next []uint8, offsets []int) (truth [1 << simd.MaxInputs]uint8) {
	var rows [len(truth)]uint8
	for k, input := range radius3Inputs {
		var weight uint8 // of that neighbour in n
		for i, offset := range offsets {
			if offset == input {
				weight |= 1 << (len(offsets) - 1 - i)
			}
		}
		for i := range 1 << k {
			rows[1<<k+i] = rows[i] + weight
		}
	}
	for i, n := range rows {
		truth[i] = next[n]
	}
	return truth
}

// withTables gives the portable Apply, Mux and Rotate to each set that has none of its own.
func withTables(sets []*Set) []*Set {
	for _, s := range sets {
		addVectorTables(s)
		if s.Apply == nil {
			s.Apply = apply
		}
		if s.Mux == nil {
			s.Mux = mux
		}
		if s.Rotate == nil {
			s.Rotate = rotate
		}
	}
	return sets
}

// past returns the Vec that lies so many bytes after v.
func past(v *simd.Vec, bytes int) *simd.Vec { return (*simd.Vec)(unsafe.Add(unsafe.Pointer(v), bytes)) }

// apply is Set.Apply, by the table's Terms. It takes the tree from the leaves up, two levels at a time.
func apply(t *simd.Table, out, cells *simd.Vec, rows int) {
	var functions [16]simd.Vec
	var nodes [len(t.Terms) / 4]simd.Vec
	for lane := range simd.Lanes {
		functions[15][lane] = 1<<64 - 1
	}
	term := func(u int) *simd.Vec { return past(&functions[0], int(t.Terms[u])) }
	for j := range rows {
		input := func(k int) *simd.Vec { return past(cells, j*t.Stride+t.Offsets[k]) }
		result := past(out, j*t.Stride)
		storeFunctions(&functions, input(0), input(1))
		if t.Inputs == 3 {
			joinTwo(result, term(0), term(1), input(2))
			continue
		}
		for n := range 1 << (t.Inputs - 4) {
			joinFour(&nodes[n], term(4*n), term(4*n+1), term(4*n+2), term(4*n+3), input(2), input(3))
		}
		switch t.Inputs {
		case 4:
			*result = nodes[0]
		case 5:
			joinTwo(result, &nodes[0], &nodes[1], input(4))
		case 6:
			joinFour(result, &nodes[0], &nodes[1], &nodes[2], &nodes[3], input(4), input(5))
		case 7:
			joinFour(&nodes[0], &nodes[0], &nodes[1], &nodes[2], &nodes[3], input(4), input(5))
			joinFour(&nodes[4], &nodes[4], &nodes[5], &nodes[6], &nodes[7], input(4), input(5))
			joinTwo(result, &nodes[0], &nodes[4], input(6))
		}
	}
}

// storeFunctions stores the functions of x and y but the two constants. Function 15-f is the
// complement of function f.
func storeFunctions(functions *[16]simd.Vec, x, y *simd.Vec) {
	for lane := range simd.Lanes {
		put := func(f int, value uint64) { functions[f][lane], functions[15-f][lane] = value, ^value }
		x, y := x[lane], y[lane]
		put(0b1010, x)
		put(0b1100, y)
		put(0b1000, x&y)
		put(0b1110, x|y)
		put(0b0110, x^y)
		put(0b0010, x&^y)
		put(0b0100, y&^x)
	}
}

// joinTwo is one level of the tree of Terms.
func joinTwo(dst, a, b, x *simd.Vec) {
	for lane := range simd.Lanes {
		dst[lane] = a[lane] ^ b[lane]&x[lane]
	}
}

// joinFour is two levels. Go does not unroll loops, so the lanes are written out.
func joinFour(dst, a, b, c, d, x, y *simd.Vec) {
	join := func(lane int) { dst[lane] = a[lane] ^ b[lane]&x[lane] ^ (c[lane]^d[lane]&x[lane])&y[lane] }
	join(0)
	join(1)
	join(2)
	join(3)
	join(4)
	join(5)
	join(6)
	join(7)
}

// mux is Set.Mux.
func mux(dst, selector, ifClear, ifSet simd.Plane, rows int) {
	for j := range rows {
		row := func(p simd.Plane) *simd.Vec { return past(p.First, j*p.Stride) }
		d, s, a, b := row(dst), row(selector), row(ifClear), row(ifSet)
		for lane := range simd.Lanes {
			d[lane] = a[lane] ^ (a[lane]^b[lane])&s[lane]
		}
	}
}

// rotate is Set.Rotate.
func rotate(dst, src *simd.Vec, rows, columns int) {
	to := unsafe.Slice(&dst[0], rows*simd.Lanes)
	for i, word := range unsafe.Slice(&src[0], len(to)) {
		to[i] = bits.RotateLeft64(word, -columns)
	}
}
