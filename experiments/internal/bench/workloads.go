package main

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"

	"github.com/gklab/gklab/engine"
)

// A workload is one job, as a manifest and as command lines of the C programs.
type workload struct {
	name, title string
	manifest    string   // without its first keys, and with sizeMark
	c           []string // without the size and the seed
	size        int64    // to start from
	length      float64  // of a measurement, in units of -seconds
	fixed       bool     // gklab runs at that size, however long it takes
	once        bool     // gklab's last run is not repeated
	denied      bool     // gklab is denied executable memory
	targets     map[string]float64
}

// want sets the least ratios to C that developers aim for. AVX2 should reach 40% of AVX-512's.
func (w workload) want(avx512, portable float64) workload {
	w.targets = map[string]float64{"avx512": avx512, "avx2": avx512 * 2 / 5, "portable": portable}
	return w
}

// withoutExecutableMemory makes Linux take the path of macOS and Windows, where no rule is compiled.
func (w workload) withoutExecutableMemory() workload {
	w.name += "-denied"
	w.title += ", executable memory denied"
	w.denied = true
	return w
}

// lasting lengthens the measurements of a workload with few, long samples, whose last
// ones leave lanes idle, or with large tables to write.
func (w workload) lasting(length float64) workload {
	w.length = length
	return w
}

// paperWorkloads are those of the built-in models.
func paperWorkloads() []workload {
	return []workload{
		flip("flip-400-0.03", "GKL-IV", "gkl4", 400, "0.03").want(200, 12).lasting(6),
		flip("flip-80-0.03", "GKL-IV", "gkl4", 80, "0.03").want(70, 8).lasting(2),
		flip("flip-400-0.05", "GKL-IV", "gkl4", 400, "0.05").want(40, 0),
		flip("flip-20-0.05", "GKL-IV", "gkl4", 20, "0.05").want(20, 0),
		figure6().want(70, 8).lasting(2),
		classify(4, 3200).want(350, 15),
		classify(4, 400).want(180, 12),
		classify(2, 3200).want(15, 1.5),
	}
}

const coev2, das = "1451305c0050ce5f1711ff5f0f53cf5f", "070007ff0f000fff0f0007ff0f310fff"

// tableWorkloads are those of rules that a manifest gives as tables.
func tableWorkloads() []workload {
	return []workload{
		radius3("coev2", coev2, 149).want(20, 0),
		radius3("coev2", coev2, 999).want(30, 0),
		radius3("coev2", coev2, 999).withoutExecutableMemory().want(20, 0),
		radius3("das", das, 149).want(20, 0),
		randomRules().want(15, 0),
		flip("table-gkl4-changed", "GKL-IV's table with one transition changed", gkl4Table(true), 400, "0.05").want(60, 0),
	}
}

// searchWorkloads are whole searches on the standard task. C runs one good rule, since its
// look-up costs the same whatever the table holds.
func searchWorkloads() []workload {
	search := func(name, title, keys string, size int64) workload {
		return workload{
			name: name, title: "`search`, radius 3, L=149, 320 steps, " + title,
			manifest: "protocol: search\nmodel: {radius: 3}\nparams: {L: 149}\ninitial: {random: {0: 1, 1: 1}}\nmax_steps: 320\n" + keys,
			c:        radius3("coev2", coev2, 149).c,
			size:     size, length: 2, targets: map[string]float64{"avx512": 25},
		}
	}
	return []workload{
		search("search", "the default method", "effort: $N * 1e5\nrings: 1e4\nsamples: 1\n", 100),
		search("search-mitchell", "Mitchell's algorithm", "method: mitchell\nrings: 1e4\nsamples: $N\n", 1),
	}
}

func flip(name, title, model string, L int, alpha string) workload {
	return workload{
		name: name, title: fmt.Sprintf("`flip`, %s, L=%d, alpha=%s", title, L, alpha),
		manifest: fmt.Sprintf("protocol: flip\nmodel: %s\nparams: {L: %d, alpha: %s}\ninitial: {uniform: right}\nsamples: $N\n", model, L, alpha),
		c:        []string{fmt.Sprintf("plain flip 4 %d %s", L, alpha)},
		size:     8, length: 1,
	}
}

func figure6() workload {
	w := workload{
		name: "stationary", title: "`stationary`, Figure 6's 150 levels, one sample each",
		manifest: "protocol: stationary\nmodel: gkl4\nparams: {L: 400, alpha: {from: 0.001, to: 0.15, step: 0.001}}\n" +
			"initial: {uniform: right}\nrelax: 4*L\nevery: 5\nmeasurements: $N\nsamples: 1\n",
		size: 10_000, length: 1,
	}
	for level := 1; level <= 150; level++ {
		w.c = append(w.c, fmt.Sprintf("plain density 4 400 0.%03d", level))
	}
	return w
}

// classify starts with equally many cells in each state.
func classify(states, L int) workload {
	title, counts, cCounts := "GKL-IV", "right: L/4, left: L/4, up: L/4, down: L/4", [4]int{L / 4, L / 4, L / 4, L / 4}
	if states == 2 {
		title, counts, cCounts = "GKL-II", "right: L/2, left: L/2", [4]int{L / 2, L / 2}
	}
	return workload{
		name: fmt.Sprintf("classify-gkl%d-%d", states, L), title: fmt.Sprintf("`classify`, %s, L=%d, k=0", title, L),
		manifest: fmt.Sprintf("protocol: classify\nmodel: gkl%d\nparams: {L: %d}\ninitial: {counts: {%s}}\nsamples: $N\n", states, L, counts),
		c:        []string{fmt.Sprintf("plain classify %d %d %d %d %d %d", states, L, cCounts[0], cCounts[1], cCounts[2], cCounts[3])},
		size:     int64(1e9 / (L * L)), length: 1,
	}
}

func radius3(name, hex string, L int) workload {
	return workload{
		name: fmt.Sprintf("table-%s-%d", name, L), title: fmt.Sprintf("`classify`, %s (radius 3), L=%d", name, L),
		manifest: fmt.Sprintf("protocol: classify\nmodel: {radius: 3, hex: %q}\nparams: {L: %d}\ninitial: {random: {right: 1, left: 1}}\nsamples: $N\n", hex, L),
		c:        []string{fmt.Sprintf("lookup %s %d %d", hex, L, 4*L)},
		size:     int64(1e9 / (L * L)), length: 1,
	}
}

// randomRules is a survey of many rules, in which each gets little work.
func randomRules() workload {
	const rules, L, steps = 2000, 149, 320
	random := rand.NewPCG(1, 2)
	var all, models strings.Builder
	for range rules {
		hex := fmt.Sprintf("%016x%016x", random.Uint64(), random.Uint64())
		all.WriteString(hex)
		fmt.Fprintf(&models, "  - {radius: 3, hex: %q}\n", hex)
	}
	return workload{
		name: "table-random", title: fmt.Sprintf("`classify`, %d random radius-3 rules, 256 rings each, L=%d, %d steps", rules, L, steps),
		manifest: fmt.Sprintf("protocol: classify\nmodel:\n%sparams: {L: %d}\ninitial: {random: {right: 1, left: 1}}\nmax_steps: %d\nsamples: $N\n", &models, L, steps),
		c:        []string{fmt.Sprintf("lookup %s %d %d", &all, L, steps)},
		size:     256, fixed: true, length: 1,
	}
}

// gkl4Table writes out GKL-IV's 64 transitions. The changed one, three downs staying
// down, is rare near the ordered rings, so flips take about as long; C's look-up costs
// the same whatever the table holds.
func gkl4Table(changed bool) string {
	builtin, _ := engine.LookupBuiltin("gkl4")
	model, err := builtin.Build(1, nil)
	if err != nil {
		panic(err)
	}
	states, rule := model.States(), model.Schedule()[0]
	var rows []string
	for n := range 64 {
		cells := []int{n >> 4, n >> 2 & 3, n & 3}
		next := 0
		for state, p := range rule.Next(cells) {
			if p != nil && p.Sign() > 0 {
				next = state
			}
		}
		if down := slices.Index(states, "down"); changed && slices.Equal(cells, []int{down, down, down}) {
			next = down
		}
		rows = append(rows, fmt.Sprintf(`"%s %s %s": %s`, states[cells[0]], states[cells[1]], states[cells[2]], states[next]))
	}
	return fmt.Sprintf("{name: table, states: [%s], offsets: [-1, 0, 1], table: [%s]}", strings.Join(states, ", "), strings.Join(rows, ", "))
}
