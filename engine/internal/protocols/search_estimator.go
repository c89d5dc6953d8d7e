package protocols

import (
	"cmp"
	"fmt"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gklab/gklab/engine/protocol"
	"github.com/gklab/gklab/engine/stats"
)

type foundRule struct {
	Performance stats.Estimate `column:"performance" doc:"share of fresh rings that the rule gets right"`
	Rule        string         `column:"rule" doc:"the rule, as hex if its states are 0 and 1, and otherwise as its Wolfram number"`
	Definition  string         `column:"definition" doc:"the rule as the value of the key model"`
	Start       *int64         `column:"started_from" doc:"which of the rules under start it descends from, counting from 1"`
}

type searchSummary struct {
	foundRule
	Search *int64         `column:"search" doc:"the sample that found this rule, which is the best of all"`
	Mean   stats.Estimate `column:"mean_performance" doc:"mean over the searches of their best rule's performance"`
}

type searchSample struct {
	foundRule
	Work int64 `column:"work" doc:"steps of one ring that the search took, with its measurements"`
}

type rankedRule struct {
	Rank   int64 `column:"rank" doc:"1 for the best, as judged on other rings than those of performance"`
	Search int64 `column:"search" doc:"the sample that found the rule"`
	foundRule
}

type courseRow struct {
	Work        int64          `column:"work" doc:"steps of one ring so far"`
	Generation  int64          `column:"generation" doc:"generations so far, of all populations"`
	Performance stats.Estimate `column:"performance" doc:"of the best rule so far, on fresh rings"`
}

// maxRanked is the most rows of the table rules at a point.
const maxRanked = 1000

// A candidate is the best rule of one search.
type candidate struct {
	sample, choosing int64
	table            []uint8
	foundRule
}

type searchEstimator struct {
	point        protocol.Point
	performances stats.Mean
	// ranked has the best candidates first. The highest of many measurements is too high, so they
	// are ranked by one measurement and reported by another.
	ranked []candidate
}

func (e *searchEstimator) Add(sample int64, r *protocol.SearchRecord, out protocol.Output) error {
	found, ok := r.Finding(e.point.Space())
	if !ok {
		return protocol.ErrRecord
	}
	c := candidate{sample: sample, choosing: found.Choosing, table: found.Rule}
	for _, mark := range found.Course {
		c.Performance = stats.Proportion(mark.Correct, mark.Rings)
		out.Write(&courseRow{Work: mark.Work, Generation: mark.Generation, Performance: c.Performance})
	}
	c.Rule, c.Definition = spellRule(e.point.States(), e.point.Space().Offsets, found.Rule)
	if found.Start >= 0 {
		c.Start = new(int64(found.Start + 1))
	}
	out.Write(&searchSample{c.foundRule, found.Work})
	e.performances.Add(c.Performance.Value)
	i, _ := slices.BinarySearchFunc(e.ranked, c, func(a, b candidate) int {
		return cmp.Or(cmp.Compare(b.choosing, a.choosing), cmp.Compare(a.sample, b.sample))
	})
	e.ranked = slices.Insert(e.ranked, i, c)
	e.ranked = e.ranked[:min(len(e.ranked), maxRanked)]
	return nil
}

func (e *searchEstimator) Finish(out protocol.Output) {
	s := searchSummary{foundRule: foundRule{Performance: stats.None()}, Mean: stats.None()}
	for i, c := range e.ranked {
		out.Write(&rankedRule{Rank: int64(i + 1), Search: c.sample, foundRule: c.foundRule})
	}
	if len(e.ranked) > 0 {
		s.foundRule, s.Search = e.ranked[0].foundRule, &e.ranked[0].sample
		e.writeHistory(e.ranked[0].table, out)
	}
	// A few searches are the rule, and their mean would only earn every point a warning.
	if e.performances.N() >= stats.FewSamples {
		s.Mean = e.performances.Estimate(0, 1)
	}
	out.Write(s)
	e.warn(s.Performance, out)
}

func (e *searchEstimator) warn(best stats.Estimate, out protocol.Output) {
	p := e.point
	switch guess := e.bestGuess(); { // the performance itself is sound
	case p.Setting("task") == synchroniseTask || best.Low > guess:
	case guess > 0.75:
		out.Warn("most initial rings have the same majority, and the best rule may do no better than a guess of that (balance initial)", "rule")
	default:
		out.Warn("the best rule may do no better than a guess (search for longer, or from a good rule with few mutations)", "rule")
	}
	// Noise has spared this share of the cells by the last step.
	if p.Alpha() > 0 && !p.Has("threshold") && stats.Exp(float64(p.Setting("max_steps"))*stats.Log(1-p.Alpha())) > 0.05 {
		out.Warn("the noise is so weak that a rule scores well by keeping the cells as they are (ask for a near-consensus, as in threshold: 0.9*L)", "performance")
	}
}

// bestGuess returns the most that always giving the same answer may score.
func (e *searchEstimator) bestGuess() float64 {
	const rings = 20_000
	if e.point.Setting("task") != majorityTask {
		return 0.5
	}
	lefts := e.point.LeftMajorities(rings)
	return stats.Proportion(max(lefts, rings-lefts), rings).High
}

// writeHistory writes the first steps of a ring under a rule, up to soon after it stops changing.
func (e *searchEstimator) writeHistory(rule []uint8, out protocol.Output) {
	const maxCells, stillRows = 1 << 18, 8
	rows := e.point.HistoryUnder(rule, min(e.point.Setting("max_steps"), maxCells/int64(e.point.L())))
	names := e.point.States()
	for t, cells := range rows {
		if t > stillRows && e.point.Alpha() == 0 && slices.Equal(rows[t-stillRows-1], rows[t-stillRows]) {
			break
		}
		for x, state := range cells {
			out.Write(&cellRow{T: int64(t), X: int64(x), State: names[state]})
		}
	}
}

var plainWord = regexp.MustCompile(`^[A-Za-z0-9]+$`)

// spellRule returns a table as a manifest writes it: the number alone, and the whole model.
func spellRule(states []string, offsets []int, table []uint8) (number, definition string) {
	shape := "offsets: " + strings.ReplaceAll(fmt.Sprint(offsets), " ", ", ")
	if radius := len(offsets) / 2; len(offsets)%2 == 1 && offsets[0] == -radius && offsets[2*radius] == radius {
		shape = fmt.Sprint("radius: ", radius)
	}
	n := new(big.Int)
	if slices.Equal(states, []string{"right", "left"}) {
		// Right is the digit 1, so the last row is the neighbourhood of all 0, which hex has first.
		for row, state := range table {
			n.SetBit(n, row, uint(left-state))
		}
		number = fmt.Sprintf("%0*x", len(table)/4, n)
		return number, fmt.Sprintf("{%s, hex: %q}", shape, number)
	}
	for _, state := range slices.Backward(table) {
		n.Mul(n, big.NewInt(int64(len(states))))
		n.Add(n, big.NewInt(int64(state)))
	}
	names := slices.Clone(states)
	for i, name := range names {
		if !plainWord.MatchString(name) {
			names[i] = strconv.Quote(name)
		}
	}
	return n.String(), fmt.Sprintf("{states: [%s], %s, wolfram: %q}", strings.Join(names, ", "), shape, n.String())
}
