package expr

import (
	"fmt"
	"math"
	"slices"
	"strconv"
)

// A Float is an expression that is computed in floating point.
type Float struct {
	Vars []string // in order of appearance
	// Eval computes the expression, where args[i] is the value of Vars[i].
	Eval func(args []float64) float64

	root *term
}

// IsLinear reports whether the expression is, by its form, a linear function of the
// given variables plus a term without them.
func (f Float) IsLinear(vars []string) bool { return f.root.degree(vars) <= 1 }

// IsSmooth reports whether the expression has no function that makes a step or a kink.
func (f Float) IsSmooth() bool { return !f.root.isPiecewise() }

func (t *term) isPiecewise() bool {
	switch t.op {
	case "round", "floor", "ceil", "abs", "min", "max":
		return true
	}
	return slices.ContainsFunc(t.args, (*term).isPiecewise)
}

// degree returns a term's degree as a polynomial in the variables. It is 2 or more
// for a term that is no polynomial.
func (t *term) degree(vars []string) int {
	if slices.Contains(vars, t.variable) {
		return 1
	}
	degree := 0
	for i, arg := range t.args {
		switch d := arg.degree(vars); {
		case t.op == "+" || t.op == "-" || t.op == "%":
			degree = max(degree, d)
		case t.op == "*" || t.op == "/" && i == 0:
			degree += d
		case d > 0:
			return 2
		}
	}
	return degree
}

// ParseFloat reads an expression for the floating evaluator.
func ParseFloat(text string) (Float, error) {
	t, err := parse(text)
	if err != nil {
		return Float{}, err
	}
	for _, number := range t.literals {
		if _, err := strconv.ParseFloat(number.literal, 64); err != nil {
			return Float{}, fmt.Errorf("%s is too large for floating point", number.literal)
		}
	}
	return Float{Vars: t.vars, Eval: t.root.compile(t.vars), root: t.root}, nil
}

var floatUnary = map[string]func(float64) float64{
	"+":     func(x float64) float64 { return x },
	"-":     func(x float64) float64 { return -x },
	"%":     func(x float64) float64 { return x / 100 },
	"round": math.Round, "floor": math.Floor, "ceil": math.Ceil, "abs": math.Abs,
	"sqrt": math.Sqrt, "exp": math.Exp, "ln": math.Log, "log10": math.Log10,
}

var floatBinary = map[string]func(x, y float64) float64{
	"+": func(x, y float64) float64 { return x + y },
	"-": func(x, y float64) float64 { return x - y },
	"*": func(x, y float64) float64 { return x * y },
	"/": func(x, y float64) float64 { return x / y },
	"^": math.Pow, "min": math.Min, "max": math.Max,
}

// compile turns a term into a function, since a formula runs once for each row
// of a table.
func (t *term) compile(vars []string) func(args []float64) float64 {
	if t.literal != "" {
		x, _ := strconv.ParseFloat(t.literal, 64)
		return func([]float64) float64 { return x }
	}
	if t.variable != "" {
		i := slices.Index(vars, t.variable)
		return func(args []float64) float64 { return args[i] }
	}
	result := t.args[0].compile(vars)
	if len(t.args) == 1 {
		apply := floatUnary[t.op]
		return func(args []float64) float64 { return apply(result(args)) }
	}
	apply := floatBinary[t.op]
	for _, arg := range t.args[1:] {
		x, y := result, arg.compile(vars)
		result = func(args []float64) float64 { return apply(x(args), y(args)) }
	}
	return result
}
