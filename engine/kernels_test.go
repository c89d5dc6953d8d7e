package engine

import (
	"bytes"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/plain"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

func initialRing(p *Point, sample int64) *ring.Ring {
	r, ready := p.newRing(), p.prepared()
	g := new(stream.Seeder).Seed(ready.key, sample, stream.Initial, 0)
	ready.fill(r, sample, &g)
	return r
}

func plainRing(p *Point, sample int64) *plain.Ring {
	return plain.NewRing(p.automaton(), p.prepared().key, sample, initialRing(p, sample).Cells())
}

// againstPlain steps a full batch on every kernel, compiled and not, and compares cells and counts
// with the plain model after bursts of the given lengths.
func againstPlain(t *testing.T, p *Point, bursts ...int) {
	t.Helper()
	ready, got := p.prepared(), p.newRing()
	var batches []*ring.Batch
	var rings []*plain.Ring
	var names []string
	for i, set := range kernel.Sets() {
		batches = append(batches, ring.NewBatch(ready.automaton, p.spec.L, set))
		names = append(names, fmt.Sprintf("kernel %d (%s)", i, set.Name))
		if b := ring.NewBatch(ready.automaton, p.spec.L, set); b.Compile() {
			batches = append(batches, b)
			names = append(names, fmt.Sprintf("kernel %d (%s, compiled)", i, set.Name))
		}
	}
	for slot := range ring.Slots(p.spec.L) {
		rings = append(rings, plainRing(p, int64(slot)))
		for _, b := range batches {
			b.Start(slot, ready.automaton, ready.key, int64(slot), initialRing(p, int64(slot)), 0)
		}
	}
	for _, steps := range bursts {
		for _, r := range rings {
			for range steps {
				r.Step()
			}
		}
		for i, b := range batches {
			counts := b.Measure(steps, steps, 1)[0]
			for slot, want := range rings {
				b.Get(slot, got)
				if !bytes.Equal(got.Cells(), want.Cells) || counts[slot] != uint64(want.Count(right))<<32|uint64(want.Count(left)) {
					t.Fatalf("%s, L=%d, alpha=%s, sample %d differs at step %d\n%s",
						names[i], p.spec.L, p.spec.Alpha, slot, want.T, p.spec.Model.schedule)
				}
			}
		}
	}
}

func TestKernelsAgainstPlainModel(t *testing.T) {
	sizes := []int{1, 2, 3, 4, 5, 7, 63, 64, 65, 80, 127, 128, 129, 149, 400, 512, 513, 3192}
	for L := 192; L < 1000; L += 61 { // every number of rows that has a kernel of its own
		sizes = append(sizes, L)
	}
	for _, name := range []string{"gkl4", "gkl2"} {
		m := builtin(name, 0)
		for _, L := range sizes {
			for _, alpha := range []string{"0", "0.03"} {
				againstPlain(t, point(flip, m, L, alpha, anyCells(m), settings{"max_steps": 1}), 1, 2, 3, 40)
			}
		}
		for _, alpha := range []string{"1e-9", "0.008", "0.07", "0.124", "0.125", "0.15", "0.3", "0.4999", "0.5", "0.6", "0.97", "1"} {
			againstPlain(t, point(flip, m, 149, alpha, anyCells(m), nil), 1, 300)
		}
		for _, L := range []int{stream.MaxNarrow, stream.MaxNarrow + 1, 200_000, 512 * 300} {
			for _, alpha := range []string{"0", "0.05"} {
				againstPlain(t, point(flip, m, L, alpha, anyCells(m), settings{"max_steps": 1}), 1, 2)
			}
		}
	}
}

// Rare words leave the kernels for a slow path, so this runs long enough to meet hundreds.
func TestKernelsAgreeOnLongNoisyRuns(t *testing.T) {
	for _, alpha := range []string{"0.001", "0.033", "0.085", "0.12", "0.16"} {
		p := point(stationary, builtin("gkl4", 0), 400, alpha, allRight(400), settings{"relax": 7, "every": 5, "measurements": 4000})
		want := recordsOn(kernel.Sets()[len(kernel.Sets())-1], p, 9)
		for _, set := range kernel.Sets() {
			if !slices.EqualFunc(recordsOn(set, p, 9), want, slices.Equal) {
				t.Errorf("%s differs from the portable kernel at alpha=%s", set.Name, alpha)
			}
		}
	}
	againstPlain(t, point(flip, builtin("gkl4", 0), 640, "0.035", allRight(640), nil), 2000)
}

func randomRule(random *rand.Rand, states, neighbours, radius int, chances []*big.Rat) Rule {
	rule, outcomes := Rule{Steps: int64(random.IntN(4))}, map[string]Outcome{}
	for _, i := range random.Perm(2*radius + 1)[:neighbours] {
		rule.Offsets = append(rule.Offsets, i-radius)
	}
	rule.Next = func(cells []int) Outcome {
		key := fmt.Sprint(cells)
		if outcomes[key] == nil {
			o, two := make(Outcome, states), random.Perm(states)
			o[two[0]] = chances[random.IntN(len(chances))]
			o[two[1]] = new(big.Rat).Sub(rat("1"), o[two[0]])
			outcomes[key] = o
		}
		return outcomes[key]
	}
	return rule
}

func TestRandomRulesAgainstPlainModel(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	shapes := [][3]int{{2, 3, 1}, {2, 7, 3}, {2, 9, 4}, {2, 4, 8}, {3, 3, 1}, {3, 4, 2}, {4, 3, 1}, {5, 2, 1}, {8, 3, 1}, {16, 2, 1}, {2, 1, 0}}
	for i := range 66 {
		states, neighbours, radius := shapes[i%len(shapes)][0], shapes[i%len(shapes)][1], shapes[i%len(shapes)][2]
		names, chances := make([]string, states), rats("1")
		for s := range names {
			names[s] = fmt.Sprint("s", s)
		}
		if i%3 == 1 {
			chances = rats("1", "1/2", "0.29451", "0.01")
		}
		schedule := []Rule{randomRule(random, states, neighbours, radius, chances)}
		if i%4 == 3 {
			schedule = append(schedule, randomRule(random, states, 1, 1, chances))
		}
		m := must(NewModel(names, schedule...))
		spec := Spec{Protocol: flip, Model: m, Initial: anyCells(m), Settings: settings{"max_steps": 1}}
		spec.L, spec.Alpha = []int{1, 2, 5, 63, 64, 65, 149, 700}[random.IntN(8)], rats("0", "0.05", "0.8")[random.IntN(3)]
		if i == 5 {
			spec.L = stream.MaxNarrow + 77
		}
		if random.IntN(3) == 0 {
			spec.Noise = rats("1", "3")
		}
		againstPlain(t, must(NewPoint(spec)), 1, 2, 6)
	}
}

func (s *lanes) compile()           { s.batches[0].Compile() }
func (s *queueSampler[R]) compile() { s.queue.Compile() }

// compiledRecordsOn is recordsOn with the rule compiled from the start, if it can be.
func compiledRecordsOn(set *kernel.Set, p *Point, n int) []Record {
	m, records := newMachine(set), make([]Record, n)
	if err := m.Add(Job{Point: p, To: int64(n)}); err != nil {
		panic(err)
	}
	m.sampler.(interface{ compile() }).compile()
	drain(m, records)
	return records
}

// The kernels look for uniform rings and for flips in ways of their own, so the step at
// which a sample ends is checked too.
func TestEndingsAgainstPlainModel(t *testing.T) {
	// GKL-IV in a mirror has no kernel of its own, and runs as a general rule of two planes.
	mirrored := must(NewModel(gkl4States, Rule{Offsets: []int{1, 0, -1}, Next: func(x []int) Outcome { return Certain(plain.GKL4(x[0], x[1], x[2])) }}))
	for _, L := range []int{1, 2, 8, 63, 64, 65, 149, 200, 700, 900} {
		for _, m := range []*Model{builtin("gkl4", L), builtin("gkl2", L), builtin("coev2", L), mirrored, builtin("fuks", L), builtin("traffic-majority", L, "0.3")} {
			n, limit := 3+2400/(L+50), int64(L*len(m.states)*2/3) // about half reach the limit
			var wantClassify, wantFlip []Record
			c := point(classify, m, L, "0", anyCells(m), settings{"max_steps": limit})
			f := point(flip, m, L, "0.11", anyCells(m), settings{"max_steps": 150})
			for sample := range int64(n) {
				r := plainRing(c, sample)
				record := Record{BoolValue(r.Count(left) > r.Count(right)).Int, timeout, 0}
				for ; ; r.Step() {
					if state := int(r.Cells[0]); r.Count(state) == L && state != plain.Down {
						record[classifyEnding] = int64(state)
					}
					if record[classifySteps] = r.T; record[classifyEnding] != timeout || r.T == limit {
						break
					}
				}
				for r = plainRing(f, sample); 2*r.Count(left) <= L && r.T < 150; {
					r.Step()
				}
				wantClassify, wantFlip = append(wantClassify, record), append(wantFlip, Record{r.T, BoolValue(2*r.Count(left) <= L).Int})
			}
			for _, set := range kernel.Sets() {
				for path, run := range map[string]func(*kernel.Set, *Point, int) []Record{"": recordsOn, " compiled": compiledRecordsOn} {
					if got := run(set, c, n); !slices.EqualFunc(got, wantClassify, slices.Equal) {
						t.Errorf("classify on %s%s, L=%d: %v, want %v", set.Name, path, L, got, wantClassify)
					}
					if got := run(set, f, n); !slices.EqualFunc(got, wantFlip, slices.Equal) {
						t.Errorf("flip on %s%s, L=%d: %v, want %v", set.Name, path, L, got, wantFlip)
					}
				}
			}
		}
	}
}

// An island of left cells erodes in a time that does not depend on the ring around it.
func TestEndingsOnWideRings(t *testing.T) {
	m := builtin("gkl4", 0)
	island := func(L int) *Point {
		return point(classify, m, L, "0", Pattern{{left, 20}, {right, L - 40}, {left, 20}}, settings{"max_steps": 500})
	}
	want := island(1000).Sample(0)
	noisy := point(flip, m, 140_000, "0.01", Pattern{{left, 70_000}, {plain.Up, 70_000}}, settings{"max_steps": 6})
	balanced := point(flip, m, 140_000, "1e-7", Pattern{{left, 69_990}, {plain.Up, 70_010}}, settings{"max_steps": 60})
	for _, set := range kernel.Sets() {
		for _, L := range []int{140_000, MaxL} {
			if L == MaxL && set != kernel.Sets()[0] {
				continue
			}
			if got := recordsOn(set, island(L), 1)[0]; !slices.Equal(got, want) || want[classifyEnding] != right {
				t.Errorf("%s, L=%d: %v, want %v", set.Name, L, got, want)
			}
		}
	}
	for _, p := range []*Point{noisy, balanced} {
		r := plainRing(p, 0)
		for 2*r.Count(left) <= p.spec.L && r.T < p.spec.Settings["max_steps"] {
			r.Step()
		}
		for _, set := range kernel.Sets() {
			if got := recordsOn(set, p, 1)[0]; !slices.Equal(got, Record{r.T, 0}) {
				t.Errorf("%s: %v, but the plain model stops at step %d", set.Name, got, r.T)
			}
		}
	}
}
