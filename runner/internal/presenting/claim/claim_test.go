package claim

import (
	"bytes"
	"math"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/runner/internal/storing/table"
	"github.com/gklab/gklab/schemas/manifest"
)

// checkOne judges a claim against a made-up summary: tau = L^2 / alpha with an
// error of 1%, except that it is 0 ± 0 at L = 5 and null at L = 6.
func checkOne(t *testing.T, keys string) (Finding, error) {
	t.Helper()
	e, err := manifest.Parse("m.yaml", []byte(`{version: 1, name: m, seed: 1, protocol: flip, model: gkl4,
  params: {L: [5, 6, 10, 20, 40], alpha: [0.1, 0.2]}, initial: {uniform: right}, samples: 100,
  claims: [{text: a, `+keys+`}]}`), manifest.Options{})
	if err != nil {
		t.Fatal(err)
	}
	var file bytes.Buffer
	w, err := table.NewWriter(&file, e, 0, nil)
	if err != nil {
		t.Fatal(err)
	}
	for _, p := range e.Points {
		size := float64(p.Sim.Spec().L)
		alpha, _ := p.Sim.Spec().Alpha.Float64()
		tau := map[float64]float64{5: 0, 6: math.NaN(), 10: 100, 20: 400, 40: 1600}[size] / alpha
		values := map[string]engine.Value{"samples": engine.IntValue(100), "tau": engine.FloatValue(tau), "tau_se": engine.FloatValue(tau / 100), "n_censored": engine.IntValue(0)}
		var row []engine.Value
		for _, c := range e.Protocol.Tables[0].Columns {
			row = append(row, values[c.Name])
		}
		w.Point(&p)
		w.Append(row)
	}
	dir := t.TempDir()
	if _, _, err := w.Close(); err != nil {
		t.Fatal(err)
	}
	if err := os.WriteFile(filepath.Join(dir, "summary.parquet"), file.Bytes(), 0o666); err != nil {
		t.Fatal(err)
	}
	findings, err := Check(t.Context(), &store.Result{Dir: dir, Experiment: e})
	if err != nil {
		return Finding{}, err
	}
	return findings[0], nil
}

func TestVerdicts(t *testing.T) {
	const at = "point: {L: 10, alpha: 0.1}, "
	const one, large = at + "quantity: tau, ", "point: {L: 10..}, quantity: tau, "
	for _, c := range []struct {
		keys     string
		verdict  Verdict
		measured string
	}{
		{one + "expected: 1020, tolerance: 25", Reproduced, "1000 ± 10"},
		{one + "expected: 1000, tolerance: 5", TooFewSamples, "1000 ± 10"},
		{one + "expected: 1045, tolerance: 25", TooFewSamples, "1000 ± 10"},
		{one + "expected: 1060, tolerance: 25", Differs, "1000 ± 10"},
		{one + "at_least: 975", Reproduced, "1000 ± 10"},
		{one + "at_least: 990", TooFewSamples, "1000 ± 10"},
		{one + "at_most: 965", Differs, "1000 ± 10"},
		{one + "at_most: 965, needs: {samples: 101}", TooFewSamples, "needs samples of at least 101, and has 100"},
		{one + "at_most: 965, needs: {samples: 100}", Differs, "1000 ± 10"},
		{one + "at_least: 975, needs: {max_steps: 10}", TooFewSamples, "needs max_steps of at least 10, and has 0"},
		{"point: {L: 11}, quantity: tau, at_least: 0", NoVerdict, "lacks the points"},
		{"point: {L: 6}, quantity: tau, at_least: 0", TooFewSamples, "none"},
		{"point: {L: 6..}, quantity: tau, statistic: max, at_least: 0", TooFewSamples, "none"},
		// No event in 100 samples does not refute a rate of 1%, but it does one of 5%.
		{"point: {L: 5}, quantity: tau, expected: 0.01", TooFewSamples, "0.000 ± 0.010"},
		{"point: {L: 5}, quantity: tau, expected: 0.05", Differs, "0.000 ± 0.010"},
		{"quantity: n_censored, expected: 0", Reproduced, "worst of 10"},

		// Steps. At L = 10, tau is 1000 ± 10 and 500 ± 5.
		{at + "quantity: floor(tau / 1020), expected: 1", TooFewSamples, "wrong side of a step of floor(tau / 1020)"},
		{at + "quantity: floor(tau / 1000), expected: 0", TooFewSamples, "1.00 ± 0.20"},
		{at + "quantity: floor(tau / 1100), expected: 1", Differs, "0"},
		{at + "quantity: floor(tau / 900), expected: 1", Reproduced, "1"},
		{at + "quantity: ceil(tau / 980), expected: 1", TooFewSamples, "step"},
		{at + "quantity: tau // 1020 + tau / 1e4, expected: 1.1, tolerance: 0.1", TooFewSamples, "step"},
		{at + "quantity: abs(tau - 1020) / (tau - 1020), expected: 1", TooFewSamples, "step"},
		{at + "quantity: 'max(0, tau - 1020)', expected: 5", TooFewSamples, "step"},
		{at + "quantity: round(tau), expected: 1020", TooFewSamples, "1000 ± 10"},
		{at + "quantity: 'min(tau, 1020)', expected: 1050", Differs, "1000 ± 10"},
		{"point: {L: 10..}, quantity: 'min(1, floor(tau / 1020))', statistic: sum, expected: 5", TooFewSamples, "step"},
		{"point: {L: 10..}, quantity: 'min(1, floor(tau / 1020))', statistic: sum, at_least: 4", Reproduced, "4.00 ± 0.20"},
		{"point: {L: 10..}, quantity: 'min(1, floor(tau / 1020))', statistic: sum, at_most: 3", Differs, "4.00 ± 0.20"},
		{"point: {L: 10}, quantity: floor(tau / 1020), statistic: max, expected: 1", TooFewSamples, "step"},

		{large + "at_most: 7000", Differs, "differs in 2 of 6; worst at L=40, alpha=0.1"},
		// 3.2 standard errors out: enough in one measurement, not in one of six.
		{"point: {L: 40, alpha: 0.1}, quantity: tau, at_most: 15488", Differs, "16000 ± 160"},
		{large + "at_most: 15488", TooFewSamples, "16000 ± 160"},
		{large + "statistic: min, expected: 500, tolerance: 20", Reproduced, "500.0 ± 5.0"},
		{"point: {L: 10}, quantity: tau, statistic: sum, at_least: 0", Reproduced, "1500 ± 11"},
		{"point: {L: 10}, quantity: tau, statistic: mean, at_least: 0", Reproduced, "750.0 ± 5.6"},
		{large + "statistic: mode, against: L, expected: 40", Reproduced, "40"},
		// The slope's error is 0.01 / (ln 2 √2).
		{"point: {L: 10..}, quantity: ln(tau), statistic: slope, against: ln(L), by: alpha, expected: 2, tolerance: 0.1", Reproduced, "2.000 ± 0.010"},
		{"point: {L: 10.., alpha: 0.1}, quantity: tau, over: {point: {alpha: 0.2}}, by: L, expected: 2, tolerance: 0.1", Reproduced, "2.000 ± 0.028"},
		{one + "minus: {point: {L: 20}}, at_least: 0", Differs, "-3000 ± 41"},
		{"point: {L: 10.., alpha: 0.1}, quantity: tau, threshold: {lowest: L, reaches: 3000}, expected: 20", Reproduced, "20"},
		{"point: {L: 10.., alpha: 0.1}, quantity: tau, threshold: {lowest: L, reaches: 3990}, expected: 20", TooFewSamples, "20 ± 10"},
		{"point: {L: 10}, quantity: tau, threshold: {highest: alpha, reaches: 700}, expected: 0.2", Differs, "0.1"},
		{"point: {L: 10}, quantity: tau, threshold: {highest: alpha, reaches: 1e6}, expected: 0.2", TooFewSamples, "none of the points"},
	} {
		f, err := checkOne(t, c.keys)
		if err != nil || f.Verdict != c.verdict || !strings.Contains(f.Measured+" "+f.Detail, c.measured) {
			t.Errorf("%s\ngot  %v, %s (%s), error %v\nwant %v, %s", c.keys, f.Verdict, f.Measured, f.Detail, err, c.verdict, c.measured)
		}
	}
}

func TestAmbiguousClaimsAreErrors(t *testing.T) {
	for _, keys := range []string{
		"point: {alpha: 0.1}, quantity: tau, over: {point: {alpha: 0.2}}, expected: 2",
		"quantity: tau, threshold: {lowest: L, reaches: 1}, expected: 2",
	} {
		if _, err := checkOne(t, keys); err == nil || !strings.Contains(err.Error(), "several rows") {
			t.Errorf("%s: got %v", keys, err)
		}
	}
}

// An even mixture of two unit Gaussians is bimodal only if they lie more than 2 apart.
func TestPeaks(t *testing.T) {
	for _, c := range []struct {
		apart, weight, ripple float64
		want                  int
	}{{0, 1, 0, 1}, {1.9, 1, 0, 1}, {3, 1, 0, 2}, {8, 0.05, 0, 2}, {8, 0.001, 0, 1}, {0, 1, 0.02, 1}, {4, 1, 0.02, 2}, {10, 1, 0, 2}} {
		var heights []float64
		for i := range 141 {
			x := float64(i)/10 - 4
			y := math.Exp(-x*x/2) + c.weight*math.Exp(-(x-c.apart)*(x-c.apart)/2)
			heights = append(heights, y*(1+c.ripple*math.Sin(2*float64(i))))
		}
		if got := peaks(heights, 0); got != c.want {
			t.Errorf("%+v: %d peaks", c, got)
		}
	}
}

func TestMarkdownKeepsText(t *testing.T) {
	var out strings.Builder
	WriteMarkdown(&out, "m", []Finding{{Text: "a | b\n<i>*c*\x1b", Verdict: Differs, Claimed: "1", Measured: "2"}})
	if want := `| a \| b \<i\>\*c\* | 1 | 2 | **differs** |`; !strings.Contains(out.String(), want) {
		t.Errorf("got\n%swant\n%s", out.String(), want)
	}
}
