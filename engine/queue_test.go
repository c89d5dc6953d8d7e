package engine

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/protocol"
)

type meddlerRecord struct{ Seen []int64 }

// meddler uses all that a Ring offers. It looks at uneven intervals, changes a cell now and then,
// and gives up on some samples, at step 0 too.
func meddler(p protocol.Point) protocol.History[meddlerRecord] {
	return protocol.History[meddlerRecord]{Until: protocol.Absorption, Look: func(r protocol.Ring, record *meddlerRecord) int64 {
		state, absorbed := r.Absorbed()
		record.Seen = append(record.Seen, r.Step(), int64(state), BoolValue(absorbed).Int, r.Count(left))
		cells := r.Cells()
		record.Seen = cells.Pack(record.Seen)
		if !absorbed && cells.Count(left) > 1 && cells.Count(right) > 1 && r.Step()%3 == 0 {
			cells.Set(int(r.Step())%p.L(), right)
			r.SetCells(cells)
		}
		if r.Step() >= 40*(r.Sample()%7) {
			return protocol.Done
		}
		return r.Step() + 1 + (r.Sample()+r.Step())%60
	}}
}

type noEstimator struct{}

func (noEstimator) Add(int64, *meddlerRecord, protocol.Output) error { return nil }
func (noEstimator) Finish(protocol.Output)                           {}

// The two samplers of a History take turns on the same samples, each from the other's saved states.
func TestAQueueAgreesWithLanes(t *testing.T) {
	type row struct {
		N int64 `column:"n"`
	}
	type sampleRow row
	meddling := builtIn(protocol.Definition[meddlerRecord]{
		Name: "meddle", Doc: "meddles", Summary: row{}, Samples: sampleRow{}, History: meddler,
		Estimator: func(protocol.Point) protocol.Estimator[meddlerRecord] { return noEstimator{} },
		Duration:  func(protocol.Point, *meddlerRecord) int64 { return 0 },
		Cost:      func(p protocol.Point) protocol.Cost { return protocol.CostOfSteps(p, 100) },
	})
	const samples = queueSlots + 40
	random := rand.New(rand.NewPCG(1, 2))
	for name, L := range map[string]int{"coev2": 149, "das": 161, "gkl4": 70, "gkl2": 5, "majority": 130} {
		m := must(NewModel([]string{"right", "left"}, Rule{Offsets: []int{-3, -2, -1, 0, 1, 2, 3}, Next: func(x []int) Outcome {
			return Certain((x[0] + x[1] + x[2] + x[3] + x[4] + x[5] + x[6]) / 4) // whose circuit is small
		}}))
		if name != "majority" {
			m = builtin(name, L)
		}
		p := point(meddling, m, L, "0", anyCells(m), nil)
		// begin returns a machine with one or the other sampler, and the samples that have not ended.
		begin := func(set *kernel.Set, queue bool, records []Record, states map[int64][]byte) *Machine {
			machine := newMachine(set)
			if !queue {
				machine.shape, machine.slots = p.Shape(), make([]occupant, ring.MaxSlots)
				machine.sampler = newHistorySampler(p, p.prepared().method.(*historyMethod[meddlerRecord]), set)
			}
			for sample := range int64(samples) {
				if records[sample] == nil {
					if err := machine.Add(Job{Point: p, From: sample, To: sample + 1, State: states[sample]}); err != nil {
						t.Fatal(err)
					}
				}
			}
			if _, is := machine.sampler.(*queueSampler[meddlerRecord]); is != queue {
				t.Fatalf("%s has the sampler %T", name, machine.sampler)
			}
			return machine
		}
		want := make([]Record, samples)
		drain(begin(kernel.Fastest(), false, want, nil), want)
		for _, set := range kernel.Sets() {
			got, states := make([]Record, samples), map[int64][]byte{}
			for turn := range 5 {
				machine := begin(set, turn%2 == 0, got, states)
				for move := range 3 {
					if turn == 2 && move == 1 {
						machine.sampler.(interface{ compile() }).compile()
					}
					machine.Advance(1+random.Int64N(20), func(_ *Point, sample int64, r Record) { got[sample] = slices.Clone(r) })
				}
				for _, partial := range machine.Snapshot() {
					states[partial.Sample] = partial.State
				}
				if !slices.ContainsFunc(got, func(r Record) bool { return r == nil }) {
					break
				} else if turn == 4 {
					drain(machine, got)
				}
			}
			for sample := range want {
				if !slices.Equal(got[sample], want[sample]) {
					t.Fatalf("%s on %s: sample %d has the record %v, want %v", name, set.Name, sample, got[sample], want[sample])
				}
			}
		}
	}
}

// A queue takes over the memory of the one before it, whose rings had another size.
func TestEarlierPointsLeaveNoTrace(t *testing.T) {
	const samples = 128
	machine, gkl2 := newMachine(kernel.Fastest()), builtin("gkl2", 0)
	for _, recipe := range []Recipe{Enumeration{[]int{right, left}}, anyCells(gkl2), Counts{N: []int{1}, Rest: []int{right, left}}, UniformDensity{}} {
		for _, p := range []*Point{point(classify, builtin("coev2", 149), 149, "0", anyCells(gkl2), nil), point(classify, gkl2, 7, "0", recipe, nil)} {
			got := make([]Record, samples)
			if err := machine.Add(Job{Point: p, To: samples}); err != nil {
				t.Fatal(err)
			}
			drain(machine, got)
			if !slices.EqualFunc(got, records(p, samples), slices.Equal) {
				t.Errorf("the samples from %T at L=%d depend on the point before", recipe, p.spec.L)
			}
		}
	}
}
