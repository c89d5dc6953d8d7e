package query

import (
	"cmp"
	"encoding/binary"
	"math"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/manifest"
)

// data holds a table by column. A null is NaN, and a string its index in texts.
type data struct {
	columns []engine.Column
	cells   [][]float64
	texts   []string
	codes   map[string]float64

	source *Source
	table  string
	// ordinals numbers each row among those of its point in the stored table, and
	// counts says how many each point has there.
	ordinals []int
	counts   map[int]int

	// parameters is nil but in the table of fits, where it has an entry for each row.
	parameters []parameter
}

func (d *data) add(row []engine.Value, ordinal int) {
	d.ordinals = append(d.ordinals, ordinal)
	for i, v := range row {
		x := float64(v.Int)
		switch v.Kind {
		case engine.Null:
			x = math.NaN()
		case engine.Float:
			x = v.Float
		case engine.String:
			var known bool
			x, known = d.codes[v.Str]
			if !known {
				x = float64(len(d.texts))
				d.codes[v.Str] = x
				d.texts = append(d.texts, v.Str)
			}
		}
		d.cells[i] = append(d.cells[i], x)
	}
}

func (d *data) value(column, row int) engine.Value {
	switch x, kind := d.cells[column][row], d.columns[column].Kind; {
	case math.IsNaN(x):
		return engine.Value{}
	case kind == engine.Float:
		return engine.FloatValue(x)
	case kind == engine.String:
		return engine.StringValue(d.texts[int(x)])
	default:
		return engine.Value{Kind: kind, Int: int64(x)}
	}
}

// point returns the index of the point to which a row belongs, or -1 for a row of fits.
func (d *data) point(row int) int {
	if d.parameters != nil {
		return -1
	}
	return int(d.cells[0][row])
}

// all selects every row.
func (d *data) all() Rows {
	rows := Rows{d, make([]int, len(d.ordinals))}
	for i := range rows.index {
		rows.index[i] = i
	}
	return rows
}

// keep drops all rows but those given, which are in rising order.
func (d *data) keep(rows []int) {
	for c, cells := range d.cells {
		for to, from := range rows {
			cells[to] = cells[from]
		}
		d.cells[c] = cells[:len(rows)]
	}
	for to, from := range rows {
		d.ordinals[to] = d.ordinals[from]
	}
	d.ordinals = d.ordinals[:len(rows)]
}

// Rows is a selection from a table.
type Rows struct {
	data  *data
	index []int
}

// Len returns the number of rows.
func (r Rows) Len() int { return len(r.index) }

// Columns returns the table's columns; an empty table has none.
func (r Rows) Columns() []engine.Column { return r.data.columns }

func (r Rows) find(column string) int {
	return slices.IndexFunc(r.data.columns, func(c engine.Column) bool { return c.Name == column })
}

// Value returns one cell, or null if there is no such column.
func (r Rows) Value(row int, column string) engine.Value {
	if c := r.find(column); c >= 0 {
		return r.data.value(c, r.index[row])
	}
	return engine.Value{}
}

// Row returns a selection of one row.
func (r Rows) Row(row int) Rows { return Rows{r.data, r.index[row : row+1]} }

// Pick returns the rows at the given positions.
func (r Rows) Pick(positions []int) Rows {
	picked := Rows{r.data, make([]int, len(positions))}
	for i, at := range positions {
		picked.index[i] = r.index[at]
	}
	return picked
}

// Where returns the rows that pass the filter.
func (r Rows) Where(f manifest.Filter) Rows {
	if len(f) == 0 {
		return r
	}
	passes := f.Test(r.data.columns)
	kept := Rows{data: r.data}
	row := make([]engine.Value, len(r.data.columns))
	for _, i := range r.index {
		for c := range row {
			row[c] = r.data.value(c, i)
		}
		if passes(row) {
			kept.index = append(kept.index, i)
		}
	}
	return kept
}

// Like returns the rows that agree with other's first row in the given columns,
// as far as both tables have them.
func (r Rows) Like(other Rows, columns []string) Rows {
	for _, name := range columns {
		if c := r.find(name); c >= 0 && other.find(name) >= 0 {
			want := other.Value(0, name)
			// Outside data hold even whole numbers as floats.
			if x, ok := want.Number(); ok && r.data.columns[c].Kind == engine.Float {
				want = engine.FloatValue(x)
			} else if ok && want.Kind == engine.Float && r.data.columns[c].Kind == engine.Int && x == float64(int64(x)) {
				want = engine.IntValue(int64(x))
			}
			r.index = slices.DeleteFunc(slices.Clone(r.index), func(i int) bool { return r.data.value(c, i) != want })
		}
	}
	return r
}

// Group splits the rows by their values in the given columns. Groups are
// sorted by those values: numbers rising, texts in order of appearance.
func (r Rows) Group(columns ...string) []Rows {
	var keyed [][]float64
	for _, name := range columns {
		if c := r.find(name); c >= 0 {
			keyed = append(keyed, r.data.cells[c])
		}
	}
	var groups []Rows
	var key []byte
	position := map[string]int{}
	for _, i := range r.index {
		key = key[:0]
		for _, cells := range keyed {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(cells[i]))
		}
		g, ok := position[string(key)]
		if !ok {
			g = len(groups)
			position[string(key)] = g
			groups = append(groups, Rows{data: r.data})
		}
		groups[g].index = append(groups[g].index, i)
	}
	slices.SortStableFunc(groups, func(a, b Rows) (order int) {
		for _, cells := range keyed {
			order = cmp.Or(order, cmp.Compare(cells[a.index[0]], cells[b.index[0]]))
		}
		return order
	})
	return groups
}

// Splits reports whether two rows that agree in some columns differ in another.
func (r Rows) Splits(column string, among ...string) bool {
	c := r.find(column)
	if c < 0 || len(r.index) == 0 {
		return false
	}
	cells := r.data.cells[c]
	varies := func(rows Rows) bool {
		first := math.Float64bits(cells[rows.index[0]])
		return slices.ContainsFunc(rows.index, func(i int) bool { return math.Float64bits(cells[i]) != first })
	}
	return varies(r) && slices.ContainsFunc(r.Group(among...), varies)
}

// First returns the first row of each group.
func (r Rows) First(columns ...string) Rows {
	first := Rows{data: r.data}
	for _, g := range r.Group(columns...) {
		first.index = append(first.index, g.index[0])
	}
	return first
}
