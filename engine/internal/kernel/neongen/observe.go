package main

import "github.com/gklab/gklab/engine/internal/kernel/simd"

// The kernels here take the number of planes and the radius from args, and so serve any rule.

// maxPlanes is the number of planes of a model of 16 states, the most that one may have.
const maxPlanes = 4

// rowPointer returns the size of a row in bytes, and pointers to rows 0 and (Rows-1)>>shift.
func (c call) rowPointer(shift int) (stride, first, other scalar) {
	stride, first = shiftUp(c.scalar(ringPlanes), log2(vecSize)), c.pointer(ringCells)
	row := shiftDown(minus(c.scalar(ringRows), 1), shift)
	return stride, first, plusShifted(first, times(row, stride), 0)
}

// before returns row -h of the halo: the hth cell from the end of the previous column. That
// is in row Rows-h (ofLong) if that column is long, and in row Rows-1-h (ofShort) if not.
func before(long, ofLong, ofShort vector) vector { return rotateLeft(blend(long, ofLong, ofShort), 1) }

// after returns row Rows-1+h with its halo filled in, given row h. Call it for h = 0, 1, ...
// in turn.
//
// moved is row h rotated so that each column has the cell of the next column. A short column
// goes on with that. A long one is a row behind, and takes previous: the moved of the call
// before, or for h = 0 its own last row.
func after(long, previous, row vector) (halo, moved vector) {
	moved = rotateLeft(row, 63)
	return blend(long, previous, moved), moved
}

// writeHalo writes Set.Halo and Set.HaloAll.
func writeHalo() {
	kernel("halo", "func(args *simd.Ring, lane int)", func(c call) { c.halo(2) })
	kernelOfAllLanes("haloAll", "func(args *simd.Ring)", func(c call) { c.halo(simd.Lanes) })
}

// halo emits the code for so many lanes, by the method of fillHalo in package kernel. It needs a
// radius of at least 1.
func (c call) halo(lanes int) {
	stride, first, last := c.rowPointer(0)
	offsets, radius := offsetsOfLanes(lanes), c.scalar(ringRadius)
	loadAll := func(a address) (vectors []vector) {
		for _, offset := range offsets {
			vectors = append(vectors, load(a.plus(offset)))
		}
		return vectors
	}
	long := loadAll(c.vec(ringLong))
	repeat("plane", c.scalar(ringPlanes), func() {
		from, to := copyOf(last), copyOf(first)
		ofLong := loadAll(at(from, 0))
		repeat("before", copyOf(radius), func() {
			decrease(from, stride)
			decrease(to, stride)
			for i, ofShort := range loadAll(at(from, 0)) {
				store(address{to, offsets[i]}, before(long[i], ofLong[i], ofShort))
				move(ofLong[i], ofShort)
			}
		})
		from, to = copyOf(first), copyOf(last)
		previous := loadAll(at(to, 0))
		repeat("after", copyOf(radius), func() {
			for i, row := range loadAll(at(from, 0)) {
				x, moved := after(long[i], previous[i], row)
				store(address{to, offsets[i]}, x)
				move(previous[i], moved)
			}
			increase(from, stride)
			increase(to, stride)
		})
		for i, x := range previous {
			store(address{to, offsets[i]}, x)
		}
		advance(first, 1)
		advance(last, 1)
	})
}

// A uniformity is the quick test for uniform rings. A word is all zeros or all ones if
// adding 1 gives less than 2.
type uniformity struct {
	one   vector
	bound vector // 2 in the live lanes, and 0 in the others, which thus never pass
}

func newUniformity(c call) uniformity {
	one := broadcast(1)
	return uniformity{one, and(sum(one, one), load(c.vec(ringLive)))}
}

// mixed is less than 2 in just the lanes where a and b are each all zeros or all ones. The OR
// of several such results serves for all their words.
func (u uniformity) mixed(a, b vector) vector { return or(sum(a, u.one), sum(b, u.one)) }

// passing returns the laneFlags of the live lanes in which a result of mixed is less than 2.
func (u uniformity) passing(mixed vector) scalar { return laneFlags(above(u.bound, mixed)) }

// writeMaybeUniform writes Set.MaybeUniform.
func writeMaybeUniform() {
	kernel("maybeUniform", "func(args *simd.Ring, lane int) (candidates int)", func(c call) {
		_, first, middle := c.rowPointer(1)
		u, mixed := newUniformity(c), zero()
		repeat("plane", c.scalar(ringPlanes), func() {
			move(mixed, or(mixed, u.mixed(load(at(first, 0)), load(at(middle, 0)))))
			advance(first, 1)
			advance(middle, 1)
		})
		result("candidates", laneBits(u.passing(mixed)))
	})
}

// A marker marks some cells of a row with a 1.
type marker func(r row) vector

// countMarked returns, for each marker, the number of cells that it marks in n rows. A byte
// holds the counts of up to 31 rows.
func countMarked(n int, rowAt func(j int) row, markers ...marker) []vector {
	counts := make([]vector, len(markers))
	for j := range n {
		r := rowAt(j)
		for i, mark := range markers {
			ones := onesInBytes(mark(r))
			if j > 0 {
				ones = sumOfBytes(counts[i], ones)
			}
			counts[i] = ones
		}
	}
	for i := range counts {
		counts[i] = addUpBytes(counts[i])
	}
	return counts
}

// writeCount writes Set.Count and Set.CountAll.
func writeCount() {
	kernel("count", "func(args *simd.Ring, lane int, dst *simd.Vec, state int)", func(c call) { c.countState(2) })
	kernelOfAllLanes("countAll", "func(args *simd.Ring, dst *simd.Vec, state int)", func(c call) { c.countState(simd.Lanes) })
}

// countState emits the code for so many lanes. A plane is complemented where the state has a bit
// 0, so that the cells in that state are those with a 1 in every plane.
func (c call) countState(lanes int) {
	state, offsets := parameter("state"), offsetsOfLanes(lanes)
	full := load(c.vec(ringFull)) // which is the same in all lanes
	forEachValue("planes", c.scalar(ringPlanes), 1, maxPlanes, func(planes int) {
		var complements []vector
		for p := range planes {
			complements = append(complements, broadcastScalar(minus(masked(shiftDown(state, p), 1), 1)))
		}
		// In plane 0, one blend both complements and leaves out the bits that are no cells.
		ifSet, ifClear := andNot(full, complements[0]), and(full, complements[0])
		inState := func(r row) vector {
			match := blend(r[0], ifSet, ifClear)
			for p := 1; p < planes; p++ {
				match = and(match, xor(r[p], complements[p]))
			}
			return match
		}
		dst := c.toLanes(parameter("dst"))
		for i, totals := range newRows(c, planes).countAt(offsets, inState) {
			store(address{dst, offsets[i]}, totals[0])
		}
	})
}
