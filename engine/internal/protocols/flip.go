package protocols

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gklab/gklab/engine/protocol"
	"github.com/gklab/gklab/engine/stats"
)

// Flip measures the flipping time of the paper's Sec. IV B.
var Flip = protocol.Definition[flipRecord]{
	Name: "flip",
	Doc:  "runs each ring until more than half its cells are left, or more than threshold, tested at every step",
	Settings: []protocol.Setting{
		{Name: "max_steps", Doc: "steps after which a sample is given up and reported as censored", Min: 1},
		flipThreshold,
	},
	Summary: flipSummary{},
	Samples: flipSample{},
	Plot:    flipPlot,

	History:   flipHistory,
	Estimator: func(p protocol.Point) protocol.Estimator[flipRecord] { return &flipEstimator{point: p} },
	Duration:  func(_ protocol.Point, r *flipRecord) int64 { return r.Steps },
	Check:     checkFlip,
	Cost:      flipCost,

	Revisions: []protocol.Revision{{
		Reason:  "the interval of tau was too narrow with few samples",
		Columns: []string{"tau_low", "tau_high", "warning"},
	}},
}

var flipPlot = protocol.PlotHint{Kind: "line", Table: "summary", Y: "tau", LogY: true}

var flipThreshold = protocol.Setting{
	Name: "threshold", Doc: "the ring has flipped when more than this many cells are left", Max: protocol.MaxL, IsThreshold: true,
	Default: protocol.Default{Formula: "floor(L/2)", Value: func(L int64) int64 { return L / 2 }},
}

// checkThreshold refuses a threshold that no ring can pass.
func checkThreshold(p protocol.Point) error {
	if threshold := p.Setting("threshold"); threshold >= int64(p.L()) {
		return fmt.Errorf("threshold is %d, but no ring of L = %d has more cells than that; lower it to L - 1 or less", threshold, p.L())
	}
	return nil
}

func checkFlip(p protocol.Point) error {
	if err := checkThreshold(p); err != nil {
		return err
	}
	if !p.Has("max_steps") && !mustFlip(p) {
		return errors.New("the ring may never flip, since no noise turns a cell left; set alpha above 0, or give max_steps")
	}
	return nil
}

// mustFlip reports whether chance can make every cell left at once, whatever the ring holds,
// so that a flip is certain to come.
func mustFlip(p protocol.Point) bool {
	if p.Alpha() > 0 && p.Noise()[left] > 0 {
		return true
	}
	rules := p.Rules()
	neverLeft := func(next []float64) bool { return next[left] == 0 }
	return p.Alpha() < 1 && !slices.ContainsFunc(rules[len(rules)-1].Next, neverLeft)
}

// flipLimit returns the step at which a sample is given up.
func flipLimit(p protocol.Point) int64 {
	if p.Has("max_steps") {
		return p.Setting("max_steps")
	}
	return protocol.Never
}

type flipRecord struct {
	Steps    int64
	Censored int64 // 1 if the sample was given up, else 0
}

func flipHistory(p protocol.Point) protocol.History[flipRecord] {
	limit := flipLimit(p)
	look := func(ring protocol.Ring, r *flipRecord) int64 {
		if ring.Flipped() || ring.Step() == limit {
			*r = flipRecord{Steps: ring.Step(), Censored: indicator(!ring.Flipped())}
		}
		return limit
	}
	return protocol.History[flipRecord]{
		Look: look, Until: protocol.Flip, FlipAt: p.Setting("threshold") + 1,
		Resumable: func(_ *flipRecord, step int64) bool { return step < limit },
	}
}

type flipSummary struct {
	Tau      stats.Estimate `column:"tau" doc:"mean number of steps to the flip"`
	Censored int64          `column:"n_censored" doc:"samples that were cut short without a flip"`
}

type flipSample struct {
	Steps    int64 `column:"steps" doc:"the step of the flip, or max_steps if censored"`
	Censored bool  `column:"censored" doc:"whether the sample reached max_steps without a flip"`
}

type flipEstimator struct {
	point    protocol.Point
	times    stats.WaitingTime
	censored int64 // at max_steps
	underWay int64 // in a partial result
	row      flipSample
}

func (e *flipEstimator) Add(_ int64, r *flipRecord, out protocol.Output) error {
	switch {
	case r.Steps < 0 || uint64(r.Censored) > 1:
		return protocol.ErrRecord
	case r.Censored == 1:
		e.censored++
		e.times.AddCensored(float64(r.Steps))
	default:
		e.times.Add(float64(r.Steps))
	}
	e.row = flipSample{Steps: r.Steps, Censored: r.Censored == 1}
	out.Write(&e.row)
	return nil
}

func (e *flipEstimator) AddUnfinished(steps int64) {
	e.underWay++
	e.times.AddCensored(float64(steps))
}

func (e *flipEstimator) Finish(out protocol.Output) {
	// A flip is an escape from a steady state only if the ring has had time to reach one. From
	// any other start, or under a schedule, some rings may flip long before the others.
	const stepsToSettle = 20
	tau := e.times.Estimate(e.point.StartsAll(right) && len(e.point.Rules()) == 1)
	if tau.Value < stepsToSettle {
		tau = e.times.Estimate(false)
	}
	if e.censored > 0 {
		tau.Warning += " (raise max_steps, or use method splitting)"
	}
	out.Write(flipSummary{Tau: tau, Censored: e.censored + e.underWay})
}
