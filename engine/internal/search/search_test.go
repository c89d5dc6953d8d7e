package search

import (
	"math/big"
	"slices"
	"testing"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

var radius1, radius3 = []int{-1, 0, 1}, []int{-3, -2, -1, 0, 1, 2, 3}

// config returns a search on rings of independent cells, right and left three times as often as the others.
func config(space Space, L int, o Options) Config {
	return Config{
		Options: o, Space: &space, L: L, Noise: automaton.New(automaton.Schedule{States: space.States}, new(big.Rat), nil), Key: stream.NewKey([32]byte{}),
		Fill: func(r *ring.Ring, g *stream.Generator) {
			for x := range L {
				n := g.Below(space.States + 4)
				if n >= space.States {
					n %= 2
				}
				r.Set(x, uint8(n))
			}
		},
	}
}

// plainlyCorrect runs one ring one cell at a time, to the limit, and judges it from its whole history.
func plainlyCorrect(c *Config, rule Table, cells []uint8, wantsLeft bool) bool {
	steps, threshold := int(c.MaxSteps), c.Threshold
	if threshold < 0 { // a consensus must last, so look further
		steps, threshold = steps+c.Space.States, c.L-1
	}
	var leaders []int // the state that is past the threshold at each step, or -1
	for range steps + 1 {
		counts, next := make([]int, c.Space.States), make([]uint8, c.L)
		for x, state := range cells {
			counts[state]++
			row := 0
			for _, offset := range c.Space.Offsets {
				row = row*c.Space.States + int(cells[((x+offset)%c.L+c.L)%c.L])
			}
			next[x] = rule[row]
		}
		leaders, cells = append(leaders, slices.IndexFunc(counts, func(n int) bool { return n > threshold })), next
	}
	want := map[bool]int{false: right, true: left}[wantsLeft]
	if last := leaders[c.MaxSteps:]; c.Threshold < 0 && c.Task == Synchronise {
		return last[0] >= 0 && last[1] != last[0] && slices.Contains(last[1:], last[0])
	} else if c.Threshold < 0 {
		return last[0] == want && last[1] == want
	}
	for step, leader := range leaders {
		switch {
		case leader != right && leader != left:
		case c.Task != Synchronise:
			return leader == want
		case step > 0 && leaders[step-1] == right+left-leader:
			return true
		}
	}
	return false
}

func TestTrialsAgainstOneCellAtATime(t *testing.T) {
	for name, c := range map[string]Config{
		"majority":          config(Space{States: 2, Offsets: radius3}, 21, Options{MaxSteps: 19, Threshold: -1}),
		"two words":         config(Space{States: 2, Offsets: []int{-3, -1, 0, 1, 3}}, 67, Options{MaxSteps: 40, Threshold: -1}),
		"shorter than rule": config(Space{States: 2, Offsets: radius3}, 3, Options{Task: Parity, MaxSteps: 4, Threshold: -1}),
		"one-sided":         config(Space{States: 3, Offsets: []int{0, 1, 4}}, 6, Options{MaxSteps: 17, Threshold: -1}),
		"synchronise":       config(Space{States: 3, Offsets: radius1}, 9, Options{Task: Synchronise, MaxSteps: 5, Threshold: -1}),
		"near-consensus":    config(Space{States: 4, Offsets: radius1}, 18, Options{MaxSteps: 9, Threshold: 13}),
		"nearly in step":    config(Space{States: 2, Offsets: radius3}, 33, Options{Task: Synchronise, MaxSteps: 4, Threshold: 25}),
	} {
		// A short search supplies rules that get some rings right and some wrong.
		c.Effort, c.Rings = 150_000*c.MaxSteps, 100
		s := finish(New(c, 0, kernel.Fastest()))
		rules, successes, rings := []Table{s.Rule, s.Space.genome(nil).random(&s.random)}, 0, 0
		for _, size := range []int{100, largeBlock - 3} {
			var starts [][]uint8
			var verdicts []bool
			for k, set := range kernel.Sets() {
				trial, g := newTrial(&c, map[bool]int{true: smallBlock, false: largeBlock}[size <= smallBlock], set), s.random
				starts = starts[:0]
				s.packer.pack(&trial.block, size, func(r *ring.Ring) bool {
					c.Fill(r, &g)
					starts = append(starts, r.Cells())
					return majority(r) == left
				})
				for j, rule := range rules {
					o := trial.run(rule)
					for i, cells := range starts {
						if k == 0 {
							verdicts = append(verdicts, plainlyCorrect(&c, rule, cells, trial.wantsLeft[i/64]>>(i%64)&1 == 1))
						}
						if got := o.correct[i/64]>>(i%64)&1 == 1; got != verdicts[j*size+i] {
							t.Fatalf("%s on %s: rule %v is taken to be %v on ring %d of %d, %v", name, set.Name, rule, got, i, size, cells)
						}
					}
					successes, rings = successes+int(count(&o.correct)), rings+size
				}
			}
		}
		if successes < rings/50 || successes == rings {
			t.Errorf("%s: with %d successes in %d rings the case tests only one verdict", name, successes, rings)
		}
	}
}

// The work that a search counts decides its course, so a queue must give the very outcome of a block.
func TestAQueueChangesNoSearch(t *testing.T) {
	for L, o := range map[int]Options{149: {MaxSteps: 150, Effort: 2e7}, 160: {MaxSteps: 70, Generations: 4}, 161: {MaxSteps: 70, Generations: 2}, 129: {Task: Parity, MaxSteps: 9, Effort: 1e6}} {
		o.Threshold, o.Rings = -1, 700
		c := config(Space{States: 2, Offsets: radius3[o.Task:]}, L, o)
		c.Fill = func(r *ring.Ring, g *stream.Generator) { r.FillBinary(ring.Chance(g.Next()), g) }
		want := New(c, 0, kernel.Fastest())
		want.queue = nil
		finish(want)
		for _, set := range kernel.Sets() {
			got := New(c, 0, set)
			if (got.queue == nil) != (set.SettleThreeRows == nil) {
				t.Fatalf("L=%d: %s has the queue %v", L, set.Name, got.queue)
			}
			if got.queue != nil && !slices.Equal(finish(got).Record(c.Space), want.Record(c.Space)) {
				t.Errorf("L=%d: with a queue %s finds %+v, and without %+v", L, set.Name, got.Result, want.Result)
			}
		}
	}
}

func finish(s *Search) *Search {
	for !s.Advance() {
	}
	return s
}

func TestASearchKeepsToItsReflection(t *testing.T) {
	space := Space{States: 3, Offsets: radius1, Reflection: []int{left, right, 2}}
	for _, o := range []Options{{Effort: 1e6}, {Generations: 5}} {
		o.MaxSteps, o.Threshold, o.Rings = 20, -1, 100
		rule := finish(New(config(space, 11, o), 0, kernel.Fastest())).Rule
		for row, next := range rule {
			x := automaton.Neighbourhood(row, 3, 3)
			image := automaton.Row([]int{space.Reflection[x[2]], space.Reflection[x[1]], space.Reflection[x[0]]}, 3)
			if int(rule[image]) != space.Reflection[next] {
				t.Errorf("%+v: %v gives %d, and its image %d", o, x, next, rule[image])
			}
		}
	}
}

// Many islands take part, since there is one for each rule to start from.
func TestResumingASearchChangesNothing(t *testing.T) {
	space := Space{States: 2, Offsets: []int{-2, -1, 0, 1, 2}}
	g := stream.Generator{A: 1, B: 2, C: 3}
	for range 3 {
		space.Start = append(space.Start, space.symmetricGenome().random(&g))
	}
	c := config(space, 13, Options{MaxSteps: 20, Threshold: -1, Rings: 1500, Effort: 1e7})
	want := finish(New(c, 7, kernel.Fastest()))
	s, sets := New(c, 7, kernel.Fastest()), kernel.Sets()
	for n := 0; !s.Advance(); n++ {
		if n%23 == 0 {
			state := s.Save()
			s = New(c, 7, sets[n%len(sets)])
			if New(c, 7, sets[0]).Load(state[:len(state)-1]) || !s.Load(state) {
				t.Fatalf("after %d moves, a whole state is refused or a cut one taken", n)
			}
		}
	}
	if !slices.Equal(s.Record(&space), want.Record(&space)) || want.Start < 0 {
		t.Errorf("resumed, the search finds %+v, and otherwise %+v", s.Result, want.Result)
	}
}

func TestMutationsChangeSoManyGenes(t *testing.T) {
	space := Space{States: 2, Offsets: radius3}
	g, genome := stream.Generator{A: 1, B: 2, C: 3}, space.symmetricGenome()
	space.Start = []Table{genome.random(&g), space.genome(nil).random(&g)}
	for _, mutations := range []int{0, 6, 1000} {
		m := New(config(space, 13, Options{MaxSteps: 20, Threshold: -1, Rings: 100, Effort: 1e5, Mutations: mutations}), 0, kernel.Fastest()).method.(*islands)
		for i, want := range []int{min(2*mutations, 126), min(mutations, 126)} {
			rule, changed := m.mutant(&m.all[i]), 0
			for row, state := range rule {
				changed += int(state ^ space.Start[i][row])
			}
			if changed != want || genome.holds(rule) != (i == 0) || rule[0] != space.Start[i][0] || rule[127] != space.Start[i][127] {
				t.Errorf("%d mutations turn %v into %v", mutations, space.Start[i], rule)
			}
		}
	}
}

func TestMitchellsRingsHaveUniformDensity(t *testing.T) {
	const L, rings = 9, 20_000
	r, g, seen := ring.New(L, 1), stream.Generator{A: 1, B: 2, C: 3}, [L + 1]int{}
	for i := range rings {
		fillUniformDensity(r, i%2, &g)
		if majority(r) != i%2 {
			t.Fatalf("ring %d is %v", i, r.Cells())
		}
		seen[r.Count(right)]++
	}
	if slices.Min(seen[:]) < 1840 || slices.Max(seen[:]) > 2160 { // four standard errors
		t.Errorf("the numbers of right cells come up %v times", seen)
	}
}
