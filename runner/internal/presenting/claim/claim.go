// Package claim checks the claims of a manifest against its result's tables.
//
// A claim allows an interval: its value or bounds, widened by its tolerance.
// A measurement bears it out, contradicts it, or cannot tell. Package query finds
// the rows of a measurement, package stats its error, and this one the verdict.
package claim

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/gklab/gklab/runner/internal/presenting/query"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/schemas/manifest"
)

// A Verdict is what the results say about a claim. Later ones are worse.
type Verdict int

// The verdicts.
const (
	Reproduced Verdict = iota
	TooFewSamples
	NoVerdict // a point is missing, or a value is in doubt for a reason that more samples may not cure
	Differs
)

func (v Verdict) String() string {
	return [...]string{"reproduced", "too few samples", "no verdict", "differs"}[v]
}

// The chances that a normal variable lies more than two, or three, standard
// deviations above its mean.
const (
	twoSigma   = 0.02275013194817921
	threeSigma = 0.0013498980316300957
)

// A Finding is the outcome for one claim, in words that a reader can check.
type Finding struct {
	Text, Source string
	Verdict      Verdict
	Claimed      string  // "0.503 within 0.015"
	Measured     string  // with its standard error; of many, the one that fits worst
	Value, SE    float64 // the same as numbers, or NaN
	Detail       string  // where that was measured, and what speaks against it
}

// Check evaluates all the claims of a result's manifest.
func Check(ctx context.Context, r *store.Result) ([]Finding, error) {
	e, source := r.Experiment, query.Open(ctx, r)
	defer source.Close()
	var findings []Finding
	for _, c := range e.Claims {
		f, err := check(source, e, c)
		if err != nil {
			return nil, fmt.Errorf("claim %q: %w", c.Text, err)
		}
		findings = append(findings, f)
	}
	return findings, nil
}

func check(source *query.Source, e *manifest.Experiment, c manifest.Claim) (Finding, error) {
	f := Finding{Text: c.Text, Source: c.Source, Claimed: claimed(c), Measured: "none", Value: math.NaN(), SE: math.NaN()}
	all, missing, err := measure(source, c)
	if err != nil || len(all) == 0 {
		f.Verdict, f.Detail = NoVerdict, "the result lacks the points that the claim is about"
		return f, err
	}
	allowed := allowedBy(c)
	verdicts := make([]Verdict, len(all))
	w, failing := 0, 0 // the worst measurement, and how many differ
	for i, m := range all {
		// Bonferroni: chance then fails any of them as rarely as it would fail one alone.
		verdicts[i] = allowed.judge(m, threeSigma/float64(len(all)))
		if verdicts[i] == Differs {
			failing++
		}
		if cmp.Or(cmp.Compare(verdicts[i], verdicts[w]), cmp.Compare(allowed.excess(m.Value), allowed.excess(all[w].Value))) > 0 {
			w = i
		}
	}
	worst := all[w]
	f.Verdict, f.Measured = verdicts[w], estimate(worst.Combined)
	f.Value, f.SE = worst.Combined.Value, worst.Combined.SE

	details := []string{worst.note}
	if failing > 0 && len(all) > 1 {
		details[0] = fmt.Sprintf("differs in %d of %d; worst at %s", failing, len(all), worst.place(all, c))
	} else if len(all) > 1 {
		details[0] = fmt.Sprintf("worst of %d at %s", len(all), worst.place(all, c))
	}
	if missing != "" {
		f.Verdict = max(f.Verdict, NoVerdict)
		details = append(details, "the result lacks "+missing)
	}
	if worst.stepped != "" {
		details = append(details, "chance may have put a row on the wrong side of a step of "+worst.stepped+", and the bounds allow for either side")
	} else if worst.Bound {
		details = append(details, "the error is an upper bound, since a correlation is not known")
	}
	details = append(details, exactRemark(worst), biasRemark(worst), lineRemark(all), warningRemark(e, worst))
	f.Detail = strings.Join(slices.DeleteFunc(details, func(text string) bool { return text == "" }), "; ")
	if need := unmet(c, all); need != "" {
		f.Verdict, f.Detail = TooFewSamples, need
	}
	return f, nil
}

// An interval is what a claim allows, tolerance included.
type interval struct{ low, high, tolerance float64 }

func allowedBy(c manifest.Claim) interval {
	in := interval{math.Inf(-1), math.Inf(1), c.Tolerance}
	if low := cmp.Or(c.Expected, c.AtLeast); low != nil {
		in.low = *low - c.Tolerance
	}
	if high := cmp.Or(c.Expected, c.AtMost); high != nil {
		in.high = *high + c.Tolerance
	}
	return in
}

// rounding is the relative difference up to which two numbers count as equal.
const rounding = 1e-12

// excess returns how far v lies outside the interval; inside, it is negative.
func (in interval) excess(v float64) float64 {
	return max(in.low-v, v-in.high) - rounding*math.Abs(v)
}

// curable reports whether more samples would end a warning.
func curable(reason string) bool {
	return strings.HasSuffix(reason, "(raise samples)") || strings.HasSuffix(reason, "(raise at_most)")
}

// judge gives the verdict on one measurement. It differs if chance would take it
// so far outside the interval with a probability below tail. It is reproduced if it
// lies inside, and each of its two-sigma bounds is inside too, or no further from
// it than the tolerance.
func (in interval) judge(m measurement, tail float64) Verdict {
	switch {
	case m.missing != "" || m.warning.Reason != "" && !curable(m.warning.Reason):
		return NoVerdict
	case m.warning.Reason != "" || math.IsNaN(m.Value+m.SE):
		return TooFewSamples
	}
	slack := rounding * math.Abs(m.Value)
	if low, high := m.Interval(tail); low-slack > in.high || high+slack < in.low {
		return Differs
	}
	low, high := m.Interval(twoSigma)
	if in.excess(m.Value) <= 0 && low+slack >= min(in.low, m.Value-in.tolerance) && high-slack <= max(in.high, m.Value+in.tolerance) {
		return Reproduced
	}
	return TooFewSamples
}
