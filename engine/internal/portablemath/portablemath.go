// Package portablemath has the logarithm and exponential that results may depend on. Those
// of package math differ between processors in the last bit; these use only operations
// that IEEE 754 fixes, and never a fused multiply-add.
package portablemath

import "math"

// Log returns the natural logarithm of x, to about 1e-15; NaN unless 0 < x < Inf.
func Log(x float64) float64 {
	if !(x > 0) || math.IsInf(x, 0) {
		return math.NaN()
	}
	m, e := math.Frexp(x)
	if m < math.Sqrt2/2 {
		m, e = float64(2*m), e-1
	}
	z := (m - 1) / (m + 1) // ln m = 2 artanh z
	square, sum := float64(z*z), 0.0
	for n := 25.0; n > 0; n -= 2 {
		sum = float64(sum*square) + 1/n
	}
	return float64(2*z*sum) + float64(float64(e)*math.Ln2)
}

// Exp returns e^x, to about 1e-13.
func Exp(x float64) float64 {
	if math.IsNaN(x) {
		return x
	}
	x = max(-800, min(x, 800))
	e := math.Round(x / math.Ln2)
	r, sum := x-float64(e*math.Ln2), 1.0
	for n := 16.0; n > 0; n-- {
		sum = 1 + float64(sum*r)/n
	}
	return math.Ldexp(sum, int(e))
}
