package engine

import (
	"cmp"

	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/splitting"
	"github.com/gklab/gklab/engine/protocol"
)

// A fluxMethod is the protocol.ForwardFlux of one point, as a method.
type fluxMethod protocol.ForwardFlux

func (fluxMethod) shape() string { return "forward flux" }

// threshold returns the most left cells of a ring that has not flipped.
func (m fluxMethod) threshold(L int) int { return int(cmp.Or(m.FlipAt, int64(L/2+1))) - 1 }

// lanes is 1, because one repeat takes all the lanes.
func (fluxMethod) lanes(int) int { return 1 }

func (fluxMethod) newSampler(_ *Point, set *kernel.Set) sampler { return &fluxSampler{set: set} }

// A fluxSampler runs one repeat of package splitting at a time.
type fluxSampler struct {
	set    *kernel.Set
	repeat *splitting.Repeat
}

func (s *fluxSampler) capacity() int     { return 1 }
func (s *fluxSampler) admits(int64) bool { return true }

func (s *fluxSampler) start(_ int, p *Point, sample int64, state []byte) error {
	ready := p.prepared()
	m := ready.method.(fluxMethod)
	s.repeat = splitting.New(splitting.Config{
		Automaton: ready.automaton, L: p.spec.L, Key: ready.key, Relax: m.Relax, Effort: m.Effort, Levels: m.Levels,
		Threshold: m.threshold(p.spec.L), Coordinate: splitting.Coordinate(m.Coordinate), Horizon: m.Horizon,
		Tilts: m.Tilts, Forcing: m.Forcing, Alpha: p.alpha, Noise: floats(p.replacement),
	}, sample, s.set)
	if len(state) == 0 {
		return nil
	}
	d := decoder{data: state}
	if !s.repeat.Load(d.record()) {
		return errState
	}
	return d.finish()
}

// advance ignores the limit on steps, since a repeat has no one history.
func (s *fluxSampler) advance(_ int64, done func(slot int, r Record)) (updates int64) {
	r := s.repeat
	before := r.Work
	if r.Advance() {
		s.repeat = nil
		done(0, r.Result.Record())
	}
	return (r.Work - before) * int64(r.L)
}

func (s *fluxSampler) save(int) (int64, []byte) {
	var e encoder
	e.record(s.repeat.Save())
	return s.repeat.Work, e.data
}
