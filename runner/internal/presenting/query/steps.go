package query

import (
	"math"

	"github.com/gklab/gklab/engine/stats"
	"github.com/gklab/gklab/schemas/formula"
)

// This file deals with formulas that have steps, such as floor(performance / 0.7). Their
// derivative is 0 right up to a step, and so says nothing of their error. Near one, the
// error comes from the values that the formula takes as its estimates move.

// stepReach is how many standard errors from a step an estimate must lie for a conclusion to
// rest on its side. One of 4000 rows goes further by chance about as often as one passes three.
const stepReach = 5

// A reach is the range within which an argument of a formula may lie.
type reach struct{ low, value, high float64 }

// reachOf returns the range of stepReach errors round an estimate. It is wider where the
// estimate's own 95% interval is.
func reachOf(e stats.Estimate) reach {
	const z95 = 1.96
	below, above := e.Value-e.Low, e.High-e.Value
	if math.IsNaN(below + above) {
		below, above = 0, 0
	}
	r := reach{e.Value - stepReach*max(e.SE, below/z95), e.Value, e.Value + stepReach*max(e.SE, above/z95)}
	// An interval leans away from a limit that the estimate cannot pass: 0 for a time, 0 or 1 for a share.
	const lopsided = 1.001
	if e.Low >= 0 && above > lopsided*below {
		r.low = max(r.low, 0)
	}
	if e.Low >= 0 && e.High <= 1 && below > lopsided*above {
		r.high = min(r.high, 1)
	}
	return r
}

// acrossSteps reports whether a formula has a step within reach of its arguments, and returns
// the range of its values there. It moves the arguments together, to every corner of their ranges.
func acrossSteps(f *formula.Formula, reaches []reach) (values reach, stepped bool) {
	const mostMoving = 8
	var moving []int
	args := make([]float64, len(reaches))
	for i, r := range reaches {
		args[i] = r.value
		if r.low < r.high && len(moving) < mostMoving {
			moving = append(moving, i)
		}
	}
	centre := f.Eval(args)
	values = reach{centre, centre, centre}
	if moving == nil || math.IsNaN(finiteOrNaN(centre)) {
		return values, false
	}
	for corner := range 1 << len(moving) {
		stepped = hasStep(func(share float64) float64 {
			for bit, i := range moving {
				r := reaches[i]
				args[i] = r.value + share*([2]float64{r.low, r.high}[corner>>bit&1]-r.value)
			}
			y := finiteOrNaN(f.Eval(args))
			if !math.IsNaN(y) {
				values.low, values.high = min(values.low, y), max(values.high, y)
			}
			return y
		}) || stepped
	}
	return values, stepped
}

// hasStep reports whether a function on [0, 1] jumps, or is level at first and then changes, as
// max(0, x - 0.5) does. A mere kink or a pole is no step.
func hasStep(f func(float64) float64) bool {
	const pieces, halvings, rounding = 16, 36, 1e-9
	var ys [pieces + 1]float64
	var size, rise float64
	steepest := 0
	for i := range ys {
		ys[i] = f(float64(i) / pieces)
		if math.IsNaN(ys[i]) {
			break
		}
		size = max(size, math.Abs(ys[i]))
		if i > 0 && math.Abs(ys[i]-ys[i-1]) > rise {
			steepest, rise = i-1, math.Abs(ys[i]-ys[i-1])
		}
	}
	if rise <= rounding*size {
		return false
	}
	if ys[1] == ys[0] {
		return true
	}
	// Close in on the steepest place. The rise across it vanishes unless there is a jump.
	from, width, left, right := float64(steepest)/pieces, 1.0/pieces, ys[steepest], ys[steepest+1]
	for range halvings {
		width /= 2
		if middle := f(from + width); math.Abs(middle-left) >= math.Abs(right-middle) {
			right = middle
		} else {
			from, left = from+width, middle
		}
	}
	jump := math.Abs(right - left)
	return rounding*size < jump && jump < 10*size
}

// farthest returns the distance from the value to the further end.
func (r reach) farthest() float64 { return max(r.value-r.low, r.high-r.value) }

// stepsAt is acrossSteps for row i of the table, with each estimate within the reach that a conclusion needs.
func (d *data) stepsAt(i int, f *formula.Formula, operands []operand) (values reach, stepped bool) {
	if f.IsSmooth() {
		return reach{}, false
	}
	reaches := make([]reach, len(operands))
	for n, o := range operands {
		reaches[n] = reach{o.value[i], o.value[i], o.value[i]}
		if o.se != nil {
			reaches[n] = reachOf(d.waryInput(i, o).Estimate)
		}
	}
	return acrossSteps(f, reaches)
}

// NearSteps counts the rows in which a formula has a step within reach of its estimates' errors.
func (r Rows) NearSteps(text string) (count int) {
	f, operands, err := r.parse(text)
	if err != nil {
		return 0
	}
	for _, i := range r.index {
		if _, stepped := r.data.stepsAt(i, f, operands); stepped {
			count++
		}
	}
	return count
}

// coverSteps gives the rows that lie within one standard error of a step a bar that spans it.
func (r Rows) coverSteps(f *formula.Formula, operands []operand, out []stats.Combined) {
	if f.IsSmooth() {
		return
	}
	reaches := make([]reach, len(operands))
	for row, i := range r.index {
		for n, o := range operands {
			x, se := o.value[i], 0.0
			if o.se != nil {
				se = o.se[i]
			}
			reaches[n] = reach{x - se, x, x + se}
		}
		if values, stepped := acrossSteps(f, reaches); stepped {
			out[row] = stats.Combined{Value: values.value, SE: values.farthest()}
		}
	}
}
