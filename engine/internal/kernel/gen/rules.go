package main

// A row is one row of the rings: a register for each plane, followed by any that its rule
// derives from them.
type row []vector

// A rule is a built-in model as Boolean gates.
type rule struct {
	name           string
	planes, radius int
	offsets        []int // of the rows that next reads
	// open prepares the first 2*radius rows of the first window, as next will leave those of the others.
	open func(v isa, window []row)
	// next returns a new row from the window of 2*radius+1 old rows around it. It may
	// overwrite the first of those, which no later window holds, and append to the last what the
	// next window needs too.
	next func(v isa, window []row) row
	// sweep, if the rule has one, steps rows that lie in AVX-512 registers, between a row before and
	// a row after them. It gives finish each new row when it no longer needs the old one. The last plane
	// of the new row may then lie in the register of the old row's first, and the others lie elsewhere.
	sweep func(v isa, before row, rows []row, after func() row, finish func(j int, next row))
	// inRegisters is the most rows that stay in AVX-512 registers from step to step.
	inRegisters int
	// short selects the kernels for rings of fewer than 64 cells.
	short bool
	// tossing selects the noisy kernels that make their own hits.
	tossing bool
}

// withOwnHits returns the rule with tossing set.
func (r rule) withOwnHits() rule {
	r.name, r.tossing = "Tossing"+r.name, true
	return r
}

// onShortRings returns the rule with short set.
func (r rule) onShortRings() rule {
	r.name, r.short = "Short"+r.name, true
	return r
}

// gkl4 is Table I on two planes: p is 1 for left and down, and m for up and down. The
// prefixes l and r stand for the neighbours before and after. With two intermediate bits x
// and y,
//
//	new m = x XOR y
//	new p = x AND NOT (m AND new m)
//
// For a cell that is up or down, x says that the neighbour before is not right, and y that
// the one after is left. For any other, x says that the cell will be left or down, and y
// that it stays left.
var gkl4 = rule{
	name: "GKL4", planes: 2, radius: 1, offsets: []int{-1, 0, 1}, inRegisters: 10,
	open: func(v isa, w []row) {
		if !v.zmm {
			w[0] = append(w[0], v.notAnd(w[0][1], w[0][0]))
			passOn(v, w)
			w[0] = nil
		}
	},
	next: func(v isa, w []row) row {
		if !v.zmm {
			x := v.or(w[1][2], w[1][3])
			z, blocked := passOn(v, w[1:])
			return row{v.notAnd(blocked, x), v.xor(x, v.and(z, w[2][0]))}
		}
		lp, lm, p, m, rp, rm := w[0][0], w[0][1], w[1][0], w[1][1], w[2][0], w[2][1]
		// The new row takes the registers of the row before, so that only one must be copied.
		x := logic(lm, lp, m, gkl4FromBefore)
		z := lp
		v.move(z, rm)
		logic(z, m, p, func(rm, m, p uint8) uint8 { return gkl4Z(p, m, rm) })
		logic(x, p, m, gkl4X)
		newM := logic(z, rp, x, gkl4M)
		return row{logic(x, m, newM, gkl4P), newM}
	},
	sweep: func(v isa, before row, rows []row, after func() row, finish func(j int, next row)) {
		nextX := logic(before[1], before[0], rows[0][1], gkl4FromBefore)
		for j, r := range rows {
			p, m, x := r[0], r[1], nextX
			var right row
			if j+1 < len(rows) {
				right = rows[j+1]
				nextX = logic(v.load(m), p, right[1], gkl4FromBefore)
			} else {
				right = after()
			}
			logic(x, p, m, gkl4X)
			newM := logic(logic(p, m, right[1], gkl4Z), right[0], x, gkl4M)
			finish(j, row{logic(x, m, newM, gkl4P), newM})
		}
	},
}

// These are the five gates of three inputs. The first gives x unless the cell is left, and y is z AND rp.
func gkl4FromBefore(lm, lp, m uint8) uint8 { return (lp ^ lm) | lp&m }
func gkl4X(fromBefore, p, m uint8) uint8   { return fromBefore | p&^m }
func gkl4Z(p, m, rm uint8) uint8           { return m&^rm | p&^m }
func gkl4M(z, rp, x uint8) uint8           { return x ^ z&rp }
func gkl4P(x, m, newM uint8) uint8         { return x &^ (m & newM) }

// passOn serves GKL-IV with gates of two inputs. A search found that it then takes ten, if
// adjacent rows share some. Each row gets two more registers: its left cells, and the cells for
// which x holds unless they are left. Given those of w[0], passOn appends them to w[1].
//
// It returns z of w[0], where y = z AND rp, and the up and down cells of w[0] that have no left
// cell after them, whose new p is 0.
func passOn(v isa, w []row) (z, blocked vector) {
	p, m, isLeft, rp, rm := w[0][0], w[0][1], w[0][2], w[1][0], w[1][1]
	z = v.or(isLeft, v.notAnd(rm, m))
	nextIsLeft := v.notAnd(rm, rp)
	blocked = v.notAnd(nextIsLeft, m)
	w[1] = row{rp, rm, nextIsLeft, v.xor(v.and(p, z), blocked)}
	return z, blocked
}

// gkl2 is equation (4) on one plane, which is 1 for left:
//
//	new x = x AND (l1 OR l3)  OR  NOT x AND r1 AND r3
var gkl2 = rule{
	name: "GKL2", planes: 1, radius: 3, offsets: []int{-3, -1, 0, 1, 3}, inRegisters: 13,
	open: func(isa, []row) {},
	next: func(v isa, w []row) row {
		l3, l1, x, r1, r3 := w[0][0], w[2][0], w[3][0], w[4][0], w[6][0]
		if !v.zmm {
			return row{v.or(v.and(x, v.or(l1, l3)), v.notAnd(x, v.and(r1, r3)))}
		}
		stays := logic(l3, l1, x, func(l3, l1, x uint8) uint8 { return x & (l1 | l3) })
		return row{logic(stays, x, v.and(r1, r3), func(s, x, r uint8) uint8 { return s | r&^x })}
	},
}
