package portablemath

import (
	"math"
	"testing"
)

func TestAgainstPackageMath(t *testing.T) {
	for x := -300.0; x < 300; x += 0.37 {
		if got, want := Exp(x), math.Exp(x); math.Abs(got/want-1) > 1e-13 {
			t.Errorf("Exp(%v) = %v, want %v", x, got, want)
		}
		if got := Log(math.Exp(x)); math.Abs(got-x) > 1e-15*max(1, math.Abs(x)) {
			t.Errorf("Log(exp %v) = %v", x, got)
		}
	}
	if !math.IsNaN(Log(0)) || !math.IsInf(Exp(1e9), 1) {
		t.Error("Log(0) should be NaN and Exp(1e9) infinite")
	}
}
