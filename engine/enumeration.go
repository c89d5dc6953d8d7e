package engine

import (
	"errors"
	"fmt"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

// An Enumeration is the recipe that goes through every ring whose cells are in the given
// States, or in any if there are none.
//
// Sample i is the ring that spells the number i, with cell 0 as the highest digit. The digits
// are the states in rising order, except that between right and left alone, right is 1. After
// the last ring it begins again.
type Enumeration struct{ States []int }

// maxRings is the most rings that can be enumerated.
const maxRings = 1_000_000_000_000

// enumeration is an Enumeration at one ring size.
type enumeration struct {
	digits []int // the state that each digit stands for
	rings  int64
}

func (e Enumeration) resolve(L, states int) (resolved, error) {
	digits := slices.Compact(slices.Sorted(slices.Values(e.States)))
	if len(digits) == 0 {
		for state := range states {
			digits = append(digits, state)
		}
	}
	if digits[0] < 0 || digits[len(digits)-1] >= states {
		return nil, errNoSuchState
	}
	if len(digits) == 1 {
		return nil, errors.New("with one state there is only one initial ring; list more states, or use uniform")
	}
	if slices.Equal(digits, []int{right, left}) {
		digits = []int{left, right}
	}
	rings := int64(1)
	for cells := range L {
		rings *= int64(len(digits))
		if rings > maxRings {
			return nil, fmt.Errorf("there are %d^%d initial rings, too many to enumerate; take an L of %d or less, or random rings", len(digits), L, cells)
		}
	}
	return enumeration{digits, rings}, nil
}

// String returns the recipe as a point's key spells it.
func (e enumeration) String() string { return fmt.Sprintf("enumerate %v", e.digits) }

func (e enumeration) filler(L, _ int) filler {
	base := int64(len(e.digits))
	return func(r *ring.Ring, sample int64, _ *stream.Generator) {
		clear(r.Words) // and with them the bits that are no cells
		for cell := L - 1; cell >= 0; cell-- {
			r.Set(cell, uint8(e.digits[sample%base]))
			sample /= base
		}
	}
}

// Enumerated returns the number of rings that the point's [Enumeration] goes through, or 0
// under another recipe. If exact is set, chance plays no part in what becomes of them, and
// so many samples give estimates without error.
func (p *Point) Enumerated() (rings int64, exact bool) {
	e, ok := p.recipe.(enumeration)
	return e.rings, ok && !p.hasChance()
}

// isExact reports whether so many samples are all that can happen at the point, each equally often.
func (p *Point) isExact(samples int64) bool {
	rings, exact := p.Enumerated()
	return exact && samples > 0 && samples%rings == 0
}

// reviseWarnings returns a point's warnings as they stand if its samples come from an Enumeration.
func (p *Point) reviseWarnings(samples int64, warnings []Warning) []Warning {
	if p.isExact(samples) {
		return slices.DeleteFunc(warnings, func(w Warning) bool { return strings.HasSuffix(w.Reason, "(raise samples)") })
	}
	if rings, _ := p.Enumerated(); rings > 0 && samples%rings != 0 {
		reason := fmt.Sprintf("%d samples do not cover each of the %d rings equally, and the first rings are not typical (finish the run)", samples, rings)
		return addWarning(warnings, Warning{Reason: reason})
	}
	return warnings
}

// removeErrors returns a row in which every estimate x has the error 0, and x as both ends of
// its interval.
func removeErrors(columns []Column, row []Value) []Value {
	row = slices.Clone(row)
	index := func(name string) int { return slices.IndexFunc(columns, func(c Column) bool { return c.Name == name }) }
	for i, c := range columns {
		se := index(c.Name + "_se")
		if se < 0 || row[i].Kind == Null {
			continue
		}
		row[se] = FloatValue(0)
		for _, end := range []int{index(c.Name + "_low"), index(c.Name + "_high")} {
			if end >= 0 {
				row[end] = row[i]
			}
		}
	}
	return row
}
