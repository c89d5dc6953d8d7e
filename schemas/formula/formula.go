// Package formula evaluates the arithmetic that plots and claims do on the
// columns of a table, such as 1/alpha or ln(tau).
//
// Formulas describe results, so they work in floating point. They have the
// same grammar as the exact expressions that define a manifest's points.
package formula

import (
	"fmt"
	"math"
	"slices"

	"github.com/gklab/gklab/schemas/internal/expr"
)

// A Formula is an arithmetic expression over named numbers. It has
// + - * / ^, parentheses, a postfix %, and the functions ln, log10, exp,
// sqrt, abs, min, max, round, floor and ceil.
type Formula struct{ compiled expr.Float }

// Parse reads a formula.
func Parse(text string) (*Formula, error) {
	compiled, err := expr.ParseFloat(text)
	if err != nil {
		return nil, fmt.Errorf("in formula %q: %w", text, err)
	}
	return &Formula{compiled}, nil
}

// Names lists the names that the formula reads, in order of first use.
func (f *Formula) Names() []string { return f.compiled.Vars }

// Eval computes the formula, where args[i] is the value of Names()[i].
func (f *Formula) Eval(args []float64) float64 { return f.compiled.Eval(args) }

// IsLinear reports whether the formula is, by its form, a linear function of the given
// names plus a term without them. a + b/x is linear in a and b, and a*b in either alone.
func (f *Formula) IsLinear(names ...string) bool { return f.compiled.IsLinear(names) }

// IsSmooth reports whether the formula has none of the functions that make a step or a
// kink: round, floor, ceil, abs, min and max.
func (f *Formula) IsSmooth() bool { return f.compiled.IsSmooth() }

// StdErr propagates independent standard errors of the arguments to first order. That
// says nothing near a step of the formula.
func (f *Formula) StdErr(args, errs []float64) float64 {
	const step = 1e-3 // of a standard error, for the central difference
	total := 0.0
	for i, se := range errs {
		if se == 0 {
			continue
		}
		moved := slices.Clone(args)
		moved[i] = args[i] + step*se
		above := f.Eval(moved)
		moved[i] = args[i] - step*se
		total = math.Hypot(total, (above-f.Eval(moved))/(2*step))
	}
	return total
}
