package main

import "slices"

// rows is rings that lie in memory.
type rows struct {
	planes         int
	long           address // of Ring.Long
	first, last, n scalar  // first and last point to rows 0 and n-1
	offset         int     // in bytes, of the two lanes in hand from those of first and last
}

func newRows(c call, planes int) rows {
	_, first, last := c.rowPointer(0)
	return rows{planes: planes, long: c.vec(ringLong), first: first, last: last, n: c.scalar(ringRows)}
}

// cell addresses a plane of a row, counting rows from base.
func (s rows) cell(base scalar, j, plane int) address {
	return at(base, j*s.planes+plane).plus(s.offset)
}

func (s rows) loadRow(base scalar, j int) (r row) {
	for plane := range s.planes {
		r = append(r, load(s.cell(base, j, plane)))
	}
	return r
}

func (s rows) storeRow(base scalar, j int, r row) {
	for plane := range s.planes {
		store(s.cell(base, j, plane), r[plane])
	}
}

func (s rows) maybeUniform(u uniformity) scalar {
	middle := plusShifted(s.first, shiftDown(minus(s.n, 1), 1), log2(s.planes*vecSize))
	return u.passing(u.mixed(load(s.cell(s.first, 0, s.planes-1)), load(s.cell(middle, 0, s.planes-1))))
}

func (s rows) fewCells() bool { return false }

// inLastRow restricts a marker to the cells of the last row, which only long columns have.
func (s rows) inLastRow(mark marker) marker {
	return func(r row) vector { return and(mark(r), load(s.long.plus(s.offset))) }
}

func (s rows) count(markers ...marker) []vector { return s.countAt([]int{0}, markers...)[0] }

// countAt returns what count does, for the lanes at each of some offsets.
func (s rows) countAt(offsets []int, markers ...marker) [][]vector {
	totals := make([][]vector, len(offsets))
	for i, offset := range offsets {
		s.offset = offset
		last := s.loadRow(s.last, 0)
		for _, mark := range markers {
			totals[i] = append(totals[i], addUpBytes(onesInBytes(s.inLastRow(mark)(last))))
		}
	}
	p := copyOf(s.first)
	inGroups("count", minus(s.n, 1), 8, func(size int) {
		for i, offset := range offsets {
			s.offset = offset
			for m, n := range countMarked(size, func(j int) row { return s.loadRow(p, j) }, markers...) {
				move(totals[i][m], sum(totals[i][m], n))
			}
		}
		advance(p, size*s.planes)
	})
	return totals
}

func (s rows) nonUniformity() vector {
	mark := differingFrom(s.loadRow(s.first, 0))
	all, p := s.inLastRow(mark)(s.loadRow(s.last, 0)), copyOf(s.first)
	top := here("compare")
	move(all, or(all, mark(s.loadRow(p, 0))))
	advance(p, s.planes)
	ifBelow(p, s.last, top)
	return all
}

// inMemory is the stepper for rings of any length. It overwrites their rows in order, and
// keeps the old rows that are still needed, the window, in registers.
type inMemory struct {
	rows
	rule    rule
	hasHalo scalar
}

// fillHalo stores a halo of some rows, unless the caller has.
func (s inMemory) fillHalo(radius int) {
	filled := newLabel("hasHalo")
	ifNotZero(s.hasHalo, filled)
	long := load(s.long)
	for p := range s.planes {
		for h := 1; h <= radius; h++ {
			store(s.cell(s.first, -h, p), before(long, load(s.cell(s.last, 1-h, p)), load(s.cell(s.last, -h, p))))
		}
		previous := load(s.cell(s.last, 0, p))
		for h := range radius {
			var x vector
			x, previous = after(long, previous, load(s.cell(s.first, h, p)))
			store(s.cell(s.last, h, p), x)
		}
		store(s.cell(s.last, radius, p), previous)
	}
	place(filled)
}

// openWindow fills a halo, and returns rows -radius to radius-1. One more row completes the
// window of row 0.
func (s inMemory) openWindow(radius int) (window []row) {
	s.fillHalo(radius)
	for j := -radius; j < radius; j++ {
		window = append(window, s.rule.derive(s.loadRow(s.first, j)))
	}
	return window
}

// next applies the rule to a window.
func (s inMemory) next(window ...row) row { return s.rule.finish(s.rule.look(window)) }

func (s inMemory) step(finish func(j int, r row) row, moved func(rows int)) {
	s.sweep(s.openWindow(s.rule.radius), moved, func(j int, w []row, ahead row) (row, []row) {
		w = append(w, ahead)
		return finish(j, s.next(w...)), w[1:]
	})
}

// stepTwice takes two steps of a rule of radius 1 in one pass, which halves the loads and
// stores. The ring between the two steps is never whole. So if its first row shows that a live
// ring may be uniform, the kernel jumps to the label instead, with no cell changed.
func (s inMemory) stepTwice(u uniformity, instead label) {
	once := func(window ...row) row { return s.rule.derive(s.next(window...)) }
	x := s.openWindow(2)
	previous, first := once(x[:3]...), once(x[1:]...)
	ifNotZero(u.passing(u.mixed(first[0], first[s.planes-1])), instead)
	// The window of row j holds rows j-1 and j after one step, then the old rows j and j+1.
	s.sweep([]row{previous, first, x[2], x[3]}, func(int) {}, func(_ int, w []row, ahead row) (row, []row) {
		following := once(w[2], w[3], ahead)
		return s.next(w[0], w[1], following), []row{w[1], following, w[3], ahead}
	})
}

// sweep emits the loop that replaces every row. slide makes the new row from the window and from
// the row that comes into reach, and returns the next window. The loop takes eight rows at a time.
// By then the whole window has been replaced, so the new one can be made in the registers of the old.
func (s inMemory) sweep(window []row, moved func(rows int), slide func(j int, w []row, ahead row) (row, []row)) {
	p, reach := copyOf(s.first), len(window)/2
	inGroups("rows", s.n, 8, func(size int) {
		w := slices.Clone(window)
		for j := range size {
			var next row
			next, w = slide(j, w, s.rule.derive(s.loadRow(p, j+reach)))
			s.storeRow(p, j, next)
		}
		for j := range window {
			moveRow(window[j], w[j])
		}
		advance(p, size*s.planes)
		moved(size)
	})
}

func moveRow(dst, src row) {
	for i := range dst {
		move(dst[i], src[i])
	}
}
