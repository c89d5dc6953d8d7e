package query

import (
	"fmt"
	"math"

	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/schemas/formula"
)

// An operand is a column that a formula reads. An estimate x has the companion
// x_se, and may have x_low and x_high; a companion that it lacks is nil.
type operand struct {
	name                 string
	value, se, low, high []float64
}

// parse reads a formula and finds its columns. Without rows it finds none.
func (r Rows) parse(text string) (*formula.Formula, []operand, error) {
	f, err := formula.Parse(text)
	if err != nil || r.Len() == 0 {
		return f, nil, err
	}
	column := func(name string) []float64 {
		if c := r.find(name); c >= 0 {
			return r.data.cells[c]
		}
		return nil
	}
	var operands []operand
	for _, name := range f.Names() {
		o := operand{name, column(name), column(name + "_se"), column(name + "_low"), column(name + "_high")}
		if o.value == nil {
			return nil, nil, fmt.Errorf("the stored table has no column %q", name)
		}
		operands = append(operands, o)
	}
	return f, operands, nil
}

func finiteOrNaN(x float64) float64 {
	if math.IsInf(x, 0) {
		return math.NaN()
	}
	return x
}

// Values computes a formula in every row, without errors. A value that does not
// exist is NaN.
func (r Rows) Values(text string) ([]float64, error) {
	f, operands, err := r.parse(text)
	if err != nil {
		return nil, err
	}
	values, args := make([]float64, r.Len()), make([]float64, len(operands))
	for row, i := range r.index {
		for n := range operands {
			args[n] = operands[n].value[i]
		}
		values[row] = finiteOrNaN(f.Eval(args))
	}
	return values, nil
}

// Eval computes a formula in every row, with the standard error that a figure shows.
func (r Rows) Eval(text string) ([]stats.Combined, error) {
	f, operands, err := r.parse(text)
	if err != nil {
		return nil, err
	}
	out, err := r.firstOrder(f, operands)
	if err == nil {
		r.coverSteps(f, operands, out)
	}
	return out, err
}

func (r Rows) firstOrder(f *formula.Formula, operands []operand) ([]stats.Combined, error) {
	estimates := 0
	for _, o := range operands {
		if o.se != nil {
			estimates++
		}
	}
	if estimates > 1 {
		return r.data.source.Combine(r.derive(f, operands, false))
	}
	// Nothing is correlated, and long curves are worth the short cut.
	out := make([]stats.Combined, r.Len())
	args, errs := make([]float64, len(operands)), make([]float64, len(operands))
	for row, i := range r.index {
		for n, o := range operands {
			args[n] = o.value[i]
			if o.se != nil {
				errs[n] = o.se[i]
			}
		}
		out[row] = stats.Combined{Value: finiteOrNaN(f.Eval(args)), SE: f.StdErr(args, errs)}
	}
	return out, nil
}

// Derive computes a formula in every row, for drawing conclusions. The results may
// be worked on further, and [Source.Combine] then gives their errors.
//
// An estimate whose samples all agreed has an error of 0 in the table, though it
// is not exact. Here it gets one.
//
// Near a step of the formula, a row's interval spans all the values that it may have. Such
// rows count as perfectly correlated, since noise takes more across a step from the side
// that has more of them, and that does not average out.
func (r Rows) Derive(text string) ([]stats.Derived, error) {
	f, operands, err := r.parse(text)
	if err != nil {
		return nil, err
	}
	out := r.derive(f, operands, true)
	for row, i := range r.index {
		if v, stepped := r.data.stepsAt(i, f, operands); stepped {
			out[row] = r.data.source.looseInput(stats.Estimate{Value: v.value, SE: v.farthest() / stepReach, Low: v.low, High: v.high}).Derive()
		}
	}
	return out, nil
}

func (r Rows) derive(f *formula.Formula, operands []operand, wary bool) []stats.Derived {
	out, args := make([]stats.Derived, r.Len()), make([]stats.Derived, len(operands))
	for row, i := range r.index {
		for n, o := range operands {
			if o.se == nil {
				args[n] = stats.Derived{Value: o.value[i]}
				continue
			}
			if r.data.parameters != nil && o.name == "value" {
				args[n] = r.data.parameters[i].value
				continue
			}
			if wary {
				args[n] = r.data.waryInput(i, o).Derive()
			} else {
				args[n] = r.data.input(i, o).Derive()
			}
		}
		out[row] = stats.Apply(f.Eval, args...)
	}
	return out
}

// waryInput is input, with an error even if the samples all agreed.
func (d *data) waryInput(row int, o operand) stats.Input {
	in := d.input(row, o)
	p := d.source.point(d.point(row))
	switch {
	case in.SE != 0:
	case p != nil && d.isOfOneRule(o.name): // its rings all agreed, and a mark of the course has at least 512
		rings := p.Sim.Spec().Settings["rings"]
		if d.table == "course" {
			rings = min(rings, 512)
		}
		in.SE = 1 / float64(rings)
	default:
		in.SE = d.unanimousError(in)
	}
	return in
}

// unanimousError returns an error for an estimate whose n samples all agreed. That of
// a proportion is 1/n, about a quarter of its interval, and others follow suit. Outside
// the summary, an estimate without an interval stays exact, as a density at step 0 is.
func (d *data) unanimousError(in stats.Input) float64 {
	hasInterval := !math.IsNaN(in.Low + in.High)
	switch {
	case hasInterval && in.Low == in.High, !hasInterval && d.table != "summary":
		return 0
	case (in.Value == 0 || in.Value == 1) && in.Samples > 0 && !(in.High > 1):
		return 1 / float64(in.Samples)
	case hasInterval:
		return max(in.High-in.Value, in.Value-in.Low) / 4
	}
	return 0
}

// A cell is one estimate in a stored table.
type cell struct {
	table, column  string
	point, ordinal int
	rows           int // that its point has in the table
}

// input describes the estimate in one row, and its origin.
func (d *data) input(row int, o operand) stats.Input {
	s, point := d.source, d.point(row)
	c := cell{d.table, o.name, point, d.ordinals[row], d.counts[point]}
	id, known := s.cellIDs[c]
	if !known {
		id = len(s.cells)
		s.cells = append(s.cells, c)
		s.cellIDs[c] = id
	}
	in := stats.Input{ID: id, Family: -1, Estimate: stats.Estimate{Value: o.value[row], SE: o.se[row], Low: math.NaN(), High: math.NaN()}}
	if o.low != nil && o.high != nil {
		in.Low, in.High = o.low[row], o.high[row]
	}
	if p := s.point(point); p != nil {
		in.Samples, in.Family, in.Records = p.Samples, s.number(p.Sim.Key()), s.number(p.Sim.ID())
	}
	return in
}
