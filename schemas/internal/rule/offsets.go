package rule

import (
	"sync"

	"math/big"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/jsonschema"
	"github.com/gklab/gklab/schemas/internal/sweep"
)

// offsets says where the cells that a rule sees lie, relative to the cell itself.
type offsets []*sweep.Quantity

const (
	// nearby is how far a fixed offset may reach on a ring of any size, around which
	// it wraps. So a sweep of L may start below a rule's radius.
	nearby = 8
	// widthParam is the parameter that makes a sheet of the ring, if an offset depends on it.
	widthParam = "width"
)

// Read implements [decode.Custom].
func (o *offsets) Read(d *decode.Decoder, n *document.Node, key string) {
	*o = offsets{}
	for _, item := range decode.Integers(n) {
		var q *sweep.Quantity
		d.Decode(item, "an offset", &q)
		*o = append(*o, q)
	}
}

// Schema implements [decode.Custom].
func (*offsets) Schema(*jsonschema.Generator) *jsonschema.Schema {
	return jsonschema.OneOrMore(jsonschema.Number)
}

// around returns the offsets from -radius to radius.
func around(radius int) offsets {
	var o offsets
	for i := -radius; i <= radius; i++ {
		if radius > nearby {
			o = append(o, sweep.Constant("an offset", int64(i)))
			continue
		}
		q := *nearbyOffsets()[i+nearby]
		o = append(o, &q)
	}
	return o
}

// nearbyOffsets holds those from -nearby up. They are parsed once, since a survey has thousands of rules.
var nearbyOffsets = sync.OnceValue(func() (o offsets) {
	for i := -nearby; i <= nearby; i++ {
		o = append(o, sweep.Constant("an offset", int64(i)))
	}
	return o
})

// readOffsets returns the offsets of a rule, which has radius 1 unless it says
// otherwise. It returns nil after a problem.
func (m *Model) readOffsets(d *decode.Decoder, r *rule, n *document.Node) offsets {
	switch {
	case r.Offsets == nil && r.Radius == nil:
		return around(1)
	case r.Offsets == nil:
		return around(*r.Radius)
	}
	at, before := n.Get("offsets").Place, d.Failures()
	switch {
	case r.Radius != nil:
		d.Report(at, "a rule takes radius or offsets, not both; remove one")
	case len(r.Offsets) == 0:
		d.Report(at, "the list of offsets is empty; write for instance [-1, 0, 1]")
	case len(distinct(r.Offsets.texts())) < len(r.Offsets):
		d.Report(at, "an offset is listed twice; remove one")
	}
	for _, q := range r.Offsets {
		if q.Value != nil {
			q.Whole(sweep.Everywhere(d.Log), -engine.MaxL, engine.MaxL)
		}
		if q.Value == nil || !isNearby(q.Value) {
			m.quantities = append(m.quantities, q)
			m.needs = append(m.needs, "L") // which it must stay below
		}
		m.sheet = m.sheet || slices.Contains(q.Expr.Vars(), widthParam)
	}
	if d.Failures() > before {
		return nil
	}
	return r.Offsets
}

func isNearby(offset *big.Rat) bool {
	return new(big.Rat).Abs(offset).Cmp(big.NewRat(nearby, 1)) <= 0
}

// texts returns each offset as a plain number, or else as written.
func (o offsets) texts() []string {
	texts := make([]string, len(o))
	for i, q := range o {
		texts[i] = q.Text()
		if q.Value != nil {
			texts[i] = q.Value.RatString()
		}
	}
	return texts
}

// areRising reports whether the offsets are plain numbers, from left to right.
func (o offsets) areRising() bool {
	return !slices.ContainsFunc(o, func(q *sweep.Quantity) bool { return q.Value == nil }) &&
		slices.IsSortedFunc(o, func(a, b *sweep.Quantity) int { return a.Value.Cmp(b.Value) })
}

// centre returns the index of the offset 0, or -1.
func (o offsets) centre() int { return slices.Index(o.texts(), "0") }

// opposites returns, for each offset, the index of its negative, or -1. To compare
// expressions, it gives each parameter a value of its own, too large to match a
// fixed offset by chance. A table checks the result again at every point.
func (o offsets) opposites() []int {
	trial := map[string]*big.Rat{}
	lookup := func(name string) *big.Rat {
		if trial[name] == nil {
			trial[name] = big.NewRat(int64(211+36*len(trial)), 1)
		}
		return trial[name]
	}
	values := make([]*big.Rat, len(o))
	for i, q := range o {
		values[i], _ = q.Expr.Eval(lookup)
	}
	found := make([]int, len(o))
	for i, x := range values {
		found[i] = slices.IndexFunc(values, func(y *big.Rat) bool {
			return x != nil && y != nil && new(big.Rat).Add(x, y).Sign() == 0
		})
	}
	return found
}

// negative writes the negative of an offset, for a message.
func negative(q *sweep.Quantity) string {
	if q.Value != nil {
		return new(big.Rat).Neg(q.Value).RatString()
	}
	return "-(" + q.Text() + ")"
}

// eval computes the offsets for a ring of size cells. It returns nil after a problem.
func (o offsets) eval(s *sweep.Scope, size int) []int {
	values := make([]int, len(o))
	for i, q := range o {
		offset, ok := q.Whole(s, -engine.MaxL, engine.MaxL)
		if !ok {
			return nil
		}
		if max(offset, -offset) >= int64(size) && (q.Value == nil || !isNearby(q.Value)) {
			s.Report(q.At, "the offset %d reaches all the way round the ring of L = %d cells; keep offsets below L, which in a sheet is width times height", offset, size)
			return nil
		}
		values[i] = int(offset)
	}
	return values
}
