package search

import (
	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/serial"
	"github.com/gklab/gklab/engine/internal/stream"
)

// The tasks, numbered as the setting task of classify has them.
const (
	Majority = iota
	Parity
	Synchronise
)

// MaxRows is the most neighbourhoods of a space. The numbers of its rules then fit in a manifest.
const MaxRows = 1024

// purpose is that of the one generator from which a search draws everything.
const purpose = 1999

// Options are the settings of a search.
type Options struct {
	Task      int
	MaxSteps  int64
	Threshold int   // of a near-consensus, or -1
	Rings     int64 // on which the best rule is measured

	// Exactly one of these is above 0.
	Effort      int64 // of the default method, in steps of one ring
	Generations int64 // of Mitchell's algorithm

	// Mutations is how many genes of its rule to start from each island changes before it begins.
	Mutations int
}

// A Config is all that a search depends on, but for its sample index.
type Config struct {
	Options
	Space *Space
	L     int
	Noise *automaton.Automaton // only its states and its coins count
	Key   stream.Key
	Fill  func(*ring.Ring, *stream.Generator) // makes an initial ring
}

// A method breeds rules.
type method interface {
	// nextRace returns the race that follows the one that has just ended, or the first if that is
	// nil. It returns nil when the search is over.
	nextRace(ended *race) *race
	// best returns the best rule so far, and the index of the rule to start from that it
	// descends from, or -1. A race must have ended.
	best() (rule Table, start int)
	serialise(z *serial.Serialiser)
}

// A Search is one sample of protocol search.
type Search struct {
	Config
	Result
	// Needed counts steps as Result.Work does, but not those of a ring that has ended. It shows
	// progress only, and may differ a little between kernels.
	Needed int64

	method method
	random stream.Generator
	race   *race // of the method; nil once that is over
	// measurement, if it is not nil, is a race of the best rule alone, and comes first.
	measurement *race

	trial  *trial
	queue  *queueTrial // takes its place if it is not nil
	packer *packer
	chosen []uint64 // a bit for each cell of a ring
	filled bool     // a trial holds the present block
}

// New begins a search.
func New(c Config, sample int64, set *kernel.Set) *Search {
	s := &Search{Config: c, random: new(stream.Seeder).Seed(c.Key, sample, purpose, 0), packer: newPacker(c.L, c.Noise.Planes())}
	s.trial, s.queue = newTrial(&s.Config, largeBlock, set), newQueueTrial(&s.Config, set)
	s.chosen = make([]uint64, s.packer.ring.Layout.Words())
	s.Start, s.Choosing = -1, unmeasured
	if c.Generations > 0 {
		s.method = newMitchell(s)
	} else {
		s.method = newIslands(s, sample)
	}
	s.race = s.method.nextRace(nil)
	return s
}

// unmeasured stands for a count that has yet to be made.
const unmeasured = -1

// Advance runs one rule on one block of rings, and reports whether the search is finished.
func (s *Search) Advance() (finished bool) {
	if m := s.measurement; m != nil {
		s.advanceRace(m)
		return m.isOver() && s.endMeasurement()
	}
	s.advanceRace(s.race)
	if !s.race.isOver() {
		return false
	}
	s.Generation++
	s.race = s.method.nextRace(s.race)
	s.Rule, s.Start = s.method.best()
	switch n := len(s.Course); {
	case s.race == nil:
		s.measure(s.Rings)
	case n == 0 || s.Work > s.Course[n-1].Work*6/5:
		// The marks lie evenly on a logarithmic axis, and take about 2% of the work.
		s.measure(min(1+s.Work/s.MaxSteps/300/largeBlock, 256) * largeBlock)
	}
	return false
}

func (s *Search) measure(rings int64) { s.measurement = newRace([]Table{s.Rule}, 1, rings, 0) }

// endMeasurement notes what has been measured, and reports whether that was the last.
func (s *Search) endMeasurement() bool {
	m := s.measurement
	s.measurement = nil
	if s.race == nil && s.Choosing == unmeasured {
		s.Choosing = m.entries[0].correct
		s.measure(s.Rings)
		return false
	}
	s.Course = append(s.Course, Mark{Work: s.Work, Generation: s.Generation, Rings: m.rings, Correct: m.entries[0].correct})
	return s.race == nil
}
