package engine

import (
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/search"
	"github.com/gklab/gklab/engine/internal/stream"
	"github.com/gklab/gklab/engine/protocol"
)

// A searchMethod is the protocol.Search of one point, as a method.
type searchMethod protocol.Search

func (searchMethod) shape() string { return "search" }

// lanes is 1, because one search takes all the lanes.
func (searchMethod) lanes(int) int { return 1 }

func (searchMethod) newSampler(_ *Point, set *kernel.Set) sampler { return &searchSampler{set: set} }

// A searchSampler runs one search of package search at a time.
type searchSampler struct {
	set    *kernel.Set
	search *search.Search
}

func (s *searchSampler) capacity() int     { return 1 }
func (s *searchSampler) admits(int64) bool { return true }

func (s *searchSampler) start(_ int, p *Point, sample int64, state []byte) error {
	ready := p.prepared()
	s.search = search.New(search.Config{
		Options: search.Options(ready.method.(searchMethod)), Space: p.spec.Model.space, L: p.spec.L, Noise: ready.automaton, Key: ready.key,
		Fill: func(r *ring.Ring, g *stream.Generator) { ready.fill(r, 0, g) },
	}, sample, s.set)
	if len(state) == 0 {
		return nil
	}
	d := decoder{data: state}
	if !s.search.Load(d.record()) {
		return errState
	}
	return d.finish()
}

// advance ignores the limit on steps, since a search has no one history.
func (s *searchSampler) advance(_ int64, done func(slot int, r Record)) (updates int64) {
	x := s.search
	before := x.Needed
	if x.Advance() {
		s.search = nil
		done(0, x.Record(x.Space))
	}
	return (x.Needed - before) * int64(x.L)
}

func (s *searchSampler) save(int) (int64, []byte) {
	var e encoder
	e.record(s.search.Save())
	return s.search.Needed, e.data
}
