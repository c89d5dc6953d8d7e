package main

import (
	"fmt"
	"slices"

	. "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// A stepper emits the code that reads and updates the rings, whether they lie in memory or
// in registers.
type stepper interface {
	// step applies the rule to every row, a group of rows at a time. It calls finish with
	// the jth new row of a group, which it may change before it is stored, and then moved
	// with the size of the group.
	step(finish func(j int, r row), moved func(rows int))
	// firstAndMiddle returns rows 0 and (Rows-1)/2.
	firstAndMiddle() (first, middle row)
	// sum combines weigh(f(row)) over all rows with the instruction add. Bits of f(row)
	// that are no cells are cleared first. f must not change the row.
	sum(name string, f func(r row) vector, weigh func(vector) vector, add func(...op)) vector
	// fewCells reports whether counting cells is as quick as any shortcut.
	fewCells() bool
}

// inMemory is the stepper for rings of any length. It overwrites their rows in order, and
// keeps the old rows that are still needed, the window, in registers.
type inMemory struct {
	isa
	call
	rule
	first, last, rows reg.GPVirtual // first and last point to rows 0 and Rows-1
}

func (v isa) inMemory(c call, r rule) inMemory {
	s := inMemory{isa: v, call: c, rule: r, first: c.pointer(ringCells), rows: c.scalar(ringRows), last: GP64()}
	IMUL3Q(operand.I32(int32(r.planes*vecSize)), s.rows, s.last)
	LEAQ(at(s.first, -r.planes).Idx(s.last, 1), s.last)
	return s
}

// cell addresses a plane of a row, counting rows from base.
func (s inMemory) cell(base reg.Register, row, plane int) operand.Mem {
	return at(base, row*s.planes+plane)
}

// after returns row Rows-1+h with its halo filled in, given row h. Call it for h = 0, 1,
// ... in turn.
//
// moved is row h rotated so that each column has the cell of the next column. A short
// column goes on with that. A long one is a row behind, and takes previous: the moved of
// the call before, or for h = 0 its own last row.
func (v isa) after(long op, previous vector, row op) (halo, moved vector) {
	moved = v.rotl(row, 63)
	return v.blend(long, previous, moved), moved
}

// before returns row -h of the halo: the hth cell from the end of the previous column. That
// is in row Rows-h (ofLong) if that column is long, and in row Rows-1-h (ofShort) if not.
func (v isa) before(long op, ofLong vector, ofShort op) vector {
	return v.rotl(v.blend(long, ofLong, ofShort), 1)
}

// openWindow fills the halo, unless HasHalo is set, and returns rows -radius to radius-1.
// One more row completes the window of row 0.
func (s inMemory) openWindow() []row {
	long := s.vec(ringLong)
	window := make([]row, 2*s.radius)
	for h := range s.radius {
		for range s.planes {
			window[h] = append(window[h], s.reg())
		}
	}
	CMPB(s.field(ringHasHalo), operand.U8(0))
	JNE(operand.LabelRef("hasHalo"))
	for p := range s.planes {
		for h := 1; h <= s.radius; h++ {
			x := s.before(long, s.load(s.cell(s.last, 1-h, p)), s.cell(s.last, -h, p))
			s.move(window[s.radius-h][p], x)
			if h < s.radius { // a ring of few rows reads it back
				s.move(s.cell(s.first, -h, p), x)
			}
		}
		previous := s.load(s.cell(s.last, 0, p))
		for h := range s.radius {
			var x vector
			x, previous = s.after(long, previous, s.load(s.cell(s.first, h, p)))
			s.move(s.cell(s.last, h, p), x)
		}
		s.move(s.cell(s.last, s.radius, p), previous)
	}
	JMP(operand.LabelRef("haloDone"))
	Label("hasHalo")
	for h := range s.radius {
		for p, r := range window[h] {
			s.move(r, s.cell(s.first, h-s.radius, p))
		}
	}
	Label("haloDone")
	for h := range s.radius {
		window[s.radius+h] = s.planesAt(s.first, h)
	}
	s.open(s.isa, window)
	return window
}

func (s inMemory) step(finish func(j int, r row), moved func(rows int)) {
	const unroll = 4 // so that the window moves between registers only once for so many rows
	window := s.openWindow()
	p, n := copyOf(s.first), copyOf(s.rows)
	group := func(size int) {
		w := window
		for j := range size {
			w = append(slices.Clip(w), s.planesAt(p, j+s.radius))
			next := s.next(s.isa, w)
			finish(j, next)
			for plane, r := range next {
				s.move(s.cell(p, j, plane), r)
			}
			w = w[1:]
		}
		for i, r := range window {
			for plane := range r {
				s.move(r[plane], w[i][plane])
			}
		}
		advance(p, size*s.planes)
		moved(size)
	}
	SUBQ(operand.U8(unroll), n)
	JLT(operand.LabelRef("rest"))
	Label("group")
	group(unroll)
	SUBQ(operand.U8(unroll), n)
	JGE(operand.LabelRef("group"))
	Label("rest")
	for size := unroll - 1; size > 0; size-- { // n is now the remaining rows, less unroll
		not := fmt.Sprint("not", size)
		CMPQ(n, operand.I8(size-unroll))
		JNE(operand.LabelRef(not))
		group(size)
		JMP(operand.LabelRef("swept"))
		Label(not)
	}
	Label("swept")
}

func (s inMemory) planesAt(p reg.Register, j int) (r row) {
	for plane := range s.planes {
		r = append(r, s.load(s.cell(p, j, plane)))
	}
	return r
}

func (s inMemory) firstAndMiddle() (row, row) {
	middle := GP64()
	LEAQ(operand.Mem{Base: s.rows, Disp: -1}, middle)
	SHRQ(operand.U8(1), middle)
	IMUL3Q(operand.I32(int32(s.planes*vecSize)), middle, middle)
	ADDQ(s.first, middle)
	return s.planesAt(s.first, 0), s.planesAt(middle, 0)
}

func (s inMemory) sum(name string, f func(r row) vector, weigh func(vector) vector, add func(...op)) vector {
	total, p := weigh(s.and(f(s.planesAt(s.last, 0)), s.vec(ringLong))), copyOf(s.first)
	term := func(j int) vector { return weigh(f(s.planesAt(p, j))) }
	// Four rows at a time, so that most additions need not wait for the total.
	lastFour := GP64()
	LEAQ(s.cell(s.last, -4, 0), lastFour)
	JMP(operand.LabelRef(name + "IfFour"))
	Label(name + "Four")
	four := term(0)
	for j := 1; j < 4; j++ {
		add(term(j), four, four)
	}
	add(four, total, total)
	advance(p, 4*s.planes)
	Label(name + "IfFour")
	CMPQ(p, lastFour)
	JLS(operand.LabelRef(name + "Four"))
	JMP(operand.LabelRef(name + "IfOne"))
	Label(name + "One")
	add(term(0), total, total)
	advance(p, s.planes)
	Label(name + "IfOne")
	CMPQ(p, s.last)
	JCS(operand.LabelRef(name + "One"))
	return total
}

func (s inMemory) fewCells() bool { return false }
