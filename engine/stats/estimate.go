// Package stats turns samples into estimates. Every estimate comes with its standard error,
// a 95% interval and, where those cannot be trusted, a warning.
//
// The protocols of package engine fill their tables with these estimates, and a protocol
// of your own can do the same: add each sample to a [Mean], or count them for [Proportion],
// and put the result in a row. The accumulators hold a few numbers, whatever the number of
// samples, and their zero values are ready for use.
//
// What goes into a table must have the same bits on every processor, or a result could not
// be verified elsewhere. Go may fuse a*b+c into one operation on some of them, so products
// are rounded first, as in float64(a*b)+c. For the same reason, use [Log] and [Exp] in place
// of those of package math.
package stats

import (
	"math"

	"github.com/gklab/gklab/engine/internal/portablemath"
)

// An Estimate is a measured value. A field that does not exist, such as the error of a
// single sample, is NaN, which a table shows as null.
type Estimate struct {
	Value float64
	// SE is the standard error of Value.
	SE float64
	// Low and High bound an interval that holds the true value in 95% of experiments or more.
	Low, High float64
	// Warning says why the error or the interval cannot be trusted, and what to do about it.
	// It is empty if there is no known reason.
	Warning string
}

// None returns the estimate of a quantity that was not measured.
func None() Estimate {
	nan := math.NaN()
	return Estimate{Value: nan, SE: nan, Low: nan, High: nan}
}

// Over returns the estimate divided by a positive constant, as from a count to a density.
func (e Estimate) Over(scale float64) Estimate {
	return Estimate{e.Value / scale, e.SE / scale, e.Low / scale, e.High / scale, e.Warning}
}

// within cuts the interval down to the values that the quantity can take.
func (e Estimate) within(least, most float64) Estimate {
	e.Low, e.High = max(e.Low, least), min(e.High, most)
	return e
}

// Log returns the natural logarithm of x, to about 1e-15, with the same bits on every
// processor. It is NaN unless x is positive and finite.
func Log(x float64) float64 { return portablemath.Log(x) }

// Exp returns e^x, to about 1e-13, with the same bits on every processor.
func Exp(x float64) float64 { return portablemath.Exp(x) }

func square(x float64) float64 { return float64(x * x) }
