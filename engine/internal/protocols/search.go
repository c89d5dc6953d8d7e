package protocols

import (
	"errors"
	"fmt"
	"slices"

	"github.com/gklab/gklab/engine/protocol"
)

// Search and MitchellSearch look for the rule that protocol classify would rate highest at the
// point. A sample is one independent search. Their tables are in search_estimator.go.
var (
	Search = searchBy("", "looks for the rule that classifies best; a sample is one independent search",
		protocol.Setting{Name: "effort", Doc: "work of one search, in steps of one ring", Default: protocol.Constant(1e10), Min: 1e5, Max: 1e15, AlwaysInID: true},
		protocol.Setting{Name: "mutations", Doc: "entries of a rule under start that each island changes at random before it begins", Default: protocol.Constant(0), Max: 1024})
	MitchellSearch = searchBy("mitchell", "looks for a classifier by the genetic algorithm of Mitchell, Crutchfield and Das; a sample is one run",
		protocol.Setting{Name: "generations", Doc: "generations of one run", Default: protocol.Constant(100), Min: 1, Max: 1e6, AlwaysInID: true})
)

// searchBy returns the definition of a method, whose length is given by the first of its own settings.
func searchBy(method, doc string, own ...protocol.Setting) protocol.Definition[protocol.SearchRecord] {
	length := own[0]
	return protocol.Definition[protocol.SearchRecord]{
		Name: "search", Method: method, Doc: doc,
		Settings: append(slices.Concat(Classify.Settings, own), protocol.Setting{
			Name: "rings", Doc: "fresh rings on which the best rule of each search is measured",
			Default: protocol.Constant(100_000), Min: 100, Max: 1e9, AlwaysInID: true,
		}),
		Summary: searchSummary{},
		Samples: searchSample{},
		Tables: []protocol.Table{
			{Name: "rules", Doc: "the best rules of the searches, in order of rank", Row: rankedRule{}},
			{Name: "course", Doc: "the best rule so far, measured at intervals during each search", Row: courseRow{}, BySample: true},
			{Name: "cells", Doc: "a history of the best rule: one row a cell and step", Row: cellRow{}},
		},
		Plot: protocol.PlotHint{Kind: "line", Table: "course", X: "work", Y: "performance", LogX: true, Diagram: true},

		Search:    func(p protocol.Point) protocol.Search { return searchOptions(p, length.Name) },
		Estimator: func(p protocol.Point) protocol.Estimator[protocol.SearchRecord] { return &searchEstimator{point: p} },
		Duration:  func(protocol.Point, *protocol.SearchRecord) int64 { return 0 }, // a search has no one history
		Check:     func(p protocol.Point) error { return checkSearch(p, searchOptions(p, length.Name)) },
		Cost:      func(p protocol.Point) protocol.Cost { return searchCost(p, searchOptions(p, length.Name)) },
	}
}

func searchOptions(p protocol.Point, length string) protocol.Search {
	o := protocol.Search{Task: int(p.Setting("task")), MaxSteps: p.Setting("max_steps"), Threshold: -1, Rings: p.Setting("rings")}
	if p.Has("threshold") {
		o.Threshold = int(p.Setting("threshold"))
	}
	if length == "effort" {
		o.Effort, o.Mutations = p.Setting(length), int(p.Setting("mutations"))
	} else {
		o.Generations = p.Setting(length)
	}
	return o
}

func checkSearch(p protocol.Point, o protocol.Search) error {
	// Within these, one rule takes about a second on one block of rings, so a search soon answers a signal.
	const maxL, maxSteps = 2000, 20_000
	switch {
	case p.L() > maxL:
		return fmt.Errorf("a search takes an L of %d at most; search on smaller rings, and measure the rule on these with protocol classify", maxL)
	case o.MaxSteps < 1 || o.MaxSteps > maxSteps:
		return fmt.Errorf("max_steps is %d; in a search it must be from 1 to %d", o.MaxSteps, maxSteps)
	case o.Threshold == p.L()/2:
		return errors.New("nearly every ring is past a threshold of L/2 at step 0, whatever the rule; raise it, as to 0.9*L")
	case o.Generations > 0 && len(p.Space().Start) > 0:
		return errors.New("method mitchell begins with random rules; remove the method, or the model's key start")
	case o.Mutations > 0 && len(p.Space().Start) == 0:
		return errors.New("mutations changes the rules that a search starts from, and the model has none; list some under start, or remove mutations")
	case 2*o.Mutations >= p.Space().Rows():
		return fmt.Errorf("mutations is %d, which would leave nothing of a rule of %d entries; use %d at most", o.Mutations, p.Space().Rows(), (p.Space().Rows()-1)/2)
	}
	return checkClassify(p)
}

func searchCost(p protocol.Point, o protocol.Search) protocol.Cost {
	// Each of Mitchell's generations runs 100 rules on 100 rings. The default method runs up to 96
	// on 512 in every turn of an island, however small the effort.
	rings := o.Generations * 100 * 100
	if o.Effort > 0 {
		turns := int64(max(1, len(p.Space().Start)*3/2))
		rings = max(o.Effort/o.MaxSteps, turns*96*512)
	}
	steps := float64(rings+2*o.Rings) * float64(o.MaxSteps)
	// Cell updates count only while a ring has not ended, which is about half the time.
	if p.Alpha() == 0 || o.Threshold >= 0 {
		steps /= 2
	}
	// Without a Basis, a search that is under way counts as partly done.
	return protocol.Cost{Updates: float64(p.L()) * steps}
}
