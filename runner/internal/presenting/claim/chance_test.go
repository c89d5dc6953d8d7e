package claim

import (
	"math"
	"strings"
	"testing"
)

// Noise alone fills a ring of up cells with right and left ones, which are equal by symmetry.
const symmetric = `protocol: density
model: {states: [right, left, up], offsets: [0], table: [{"*": same}]}
initial: {uniform: up}
steps: 10
`

func TestNoiseThatDoesNotAverageOut(t *testing.T) {
	r := simulate(t, symmetric+`params: {L: 20, alpha: {from: 0.2, to: 0.25, count: 101}}
samples: 30
fits: [{name: curved, y: (final_right - final_left - 0.0001)^2, law: c}]
claims:
  - {text: true slope, quantity: final_right, statistic: slope, against: final_left, expected: 1}
  - {text: false slope, quantity: final_right, statistic: slope, against: final_left, at_most: 0.5}
  - {text: exact slope, quantity: 1 - 2*final_left, statistic: slope, against: final_left, expected: -2}
  - {text: kink, quantity: abs(final_right - final_left), statistic: mean, expected: 0}
  - {text: parabola, quantity: (final_right - final_left)^2, statistic: sum, expected: 0}
  - {text: beyond any bias, quantity: abs(final_right - final_left), statistic: mean, at_least: 0.1}
  - {text: straight, quantity: final_right - final_left, statistic: mean, expected: 0, tolerance: 0.01}
  - {text: threshold, point: {alpha: ..0.201}, quantity: alpha, threshold: {lowest: final_left, reaches: 0}, expected: 0.3}
  - {text: mode, quantity: alpha, statistic: mode, against: final_left, expected: 0.3146}
  - {text: peaks, quantity: final_right, statistic: peaks, against: alpha, expected: 1}
  - {text: fit, table: fits, quantity: value, expected: 0}`)
	diluted, biased := want{NoVerdict, "varies too little"}, want{TooFewSamples, "noise may bias"}
	expect(t, r, diluted, diluted, want{Reproduced, "-2 ("}, biased, biased, want{Differs, ""}, want{Reproduced, "()"},
		want{NoVerdict, "order of the rows"}, want{TooFewSamples, "±"}, want{TooFewSamples, "some of the peaks"}, want{TooFewSamples, "y is curved"})
}

func TestSlopeAgainstAPreciseEstimate(t *testing.T) {
	r := simulate(t, symmetric+`params: {L: 200, alpha: {from: 0.01, to: 0.2, count: 10}}
samples: 50
claims:
  - {text: true, quantity: final_right, statistic: slope, against: final_left, expected: 1, tolerance: 0.1}
  - {text: false, quantity: final_right, statistic: slope, against: final_left, at_most: 0.8}`)
	expect(t, r, want{Reproduced, ""}, want{Differs, ""})
}

// Each cell copies itself or its neighbour, so a ring ends all right with the chance 0.7.
func TestColumnsWithoutErrors(t *testing.T) {
	r := simulate(t, `protocol: classify
model: {offsets: [-1, 0], table: [{"0 0": 0}, {"1 1": 1}, {"* *": {1: 0.5, 0: 0.5}}]}
params: {L: 10}
initial: {counts: {right: 7, left: 3}}
max_steps: 10000
samples: 201
claims:
  - {text: estimate, quantity: performance, expected: 0.7}
  - {text: mean, table: samples, quantity: correct, statistic: mean, expected: 0.7}
  - {text: sum, table: samples, quantity: correct, statistic: sum, expected: 140.7}
  - {text: sum of some, table: samples, point: {correct: true}, quantity: correct, statistic: sum, expected: 140.7}
  - {text: false, table: samples, quantity: correct, statistic: mean, expected: 0.5}
  - {text: no trend, table: samples, quantity: steps, statistic: slope, against: sample, expected: 0}
  - {text: unanimous, table: samples, quantity: "min(steps, 1)", statistic: mean, expected: 0.999}
  - {text: these samples, table: samples, quantity: steps, statistic: max, at_most: 10000}
  - {text: one sample, table: samples, point: {sample: 3}, quantity: steps, statistic: mean, at_least: 1}
  - {text: a count, quantity: n_right/samples, expected: 0.7}
  - {text: this run, quantity: n_right, at_least: 100, needs: {samples: 200}}
  - {text: never, quantity: n_timeout, expected: 0}`)
	se := measured(t, r, 0)[0].SE
	near(t, "the error of the mean", measured(t, r, 1)[0].SE, se, 0.01)
	near(t, "the error of the sum", measured(t, r, 2)[0].SE, 201*se, 0.01)
	near(t, "the error of the sum of some", measured(t, r, 3)[0].SE, 201*se, 0.01)
	open, exact := want{TooFewSamples, "±"}, want{Reproduced, "is taken as exact"}
	expect(t, r, open, open, open, open, want{Differs, "±"}, open, open, exact, exact,
		want{NoVerdict, "n_right varies by chance"}, exact, exact)
}

func TestSearchesVaryByMoreThanTheErrorsOfTheirRules(t *testing.T) {
	r := simulate(t, `protocol: search
method: mitchell
model: {radius: 2}
params: {L: 21, n: [2, 3, 4]}
initial: {random: {0: 1, 1: 1}}
generations: n
rings: 2000
samples: 12
claims:
  - {text: by rank, table: rules, point: {n: 4}, quantity: performance, statistic: mean, at_least: 0}
  - {text: by sample, table: samples, point: {n: 4}, quantity: performance, statistic: mean, at_least: 0}
  - {text: the best, table: rules, point: {n: 4, rank: 1}, quantity: performance, statistic: mean, at_least: 0}
  - {text: trend of the best, quantity: performance, statistic: slope, against: n, at_most: 1}
  - {text: trend of the mean, quantity: mean_performance, statistic: slope, against: n, at_most: 1}
  - {text: this run, quantity: performance, statistic: slope, against: n, at_most: 1, needs: {samples: 12}}
  - {text: two settings, point: {n: 4}, quantity: performance, minus: {point: {n: 2}}, at_most: 1}
  - {text: their means, table: rules, point: {n: 4}, quantity: performance, statistic: mean, minus: {point: {n: 2}}, at_most: 1}
  - {text: turned round, quantity: n, statistic: slope, against: performance, at_most: 1}
  - {text: a ratio, point: {n: 4}, quantity: performance, over: {point: {n: 2}}, at_most: 9}`)
	near(t, "the error of the mean by rank", measured(t, r, 0)[0].SE, measured(t, r, 1)[0].SE, 1e-9)
	near(t, "the error of the best", measured(t, r, 2)[0].SE, math.Sqrt(0.25/2000), 0.15)
	for claim, doubted := range map[int]bool{3: true, 4: false, 5: false, 6: true, 7: false, 9: true} {
		if reason := measured(t, r, claim)[0].warning.Reason; strings.Contains(reason, "another search") != doubted {
			t.Errorf("claim %d has the warning %q", claim, reason)
		}
	}
	if reason := measured(t, r, 8)[0].warning.Reason; reason == "" || curable(reason) {
		t.Errorf("the slope against performance has the warning %q", reason)
	}
}

func TestARuleThatGotEveryRingRightHasTheErrorOfItsRings(t *testing.T) {
	for _, searches := range []string{"1", "2"} {
		r := simulate(t, `protocol: search
model: {radius: 3, start: gkl2}
params: {L: 49}
initial: {random: {0: 1, 1: 9}}
effort: 1e5
rings: 100
samples: `+searches+`
claims:
  - {text: summary, quantity: performance, at_least: 0.9999}
  - {text: rules, table: rules, quantity: performance, at_least: 0.9999}
  - {text: samples, table: samples, quantity: performance, at_least: 0.9999}`)
		open := want{TooFewSamples, "1.000 ± 0.010"}
		expect(t, r, open, open, open)
	}
}
