package engine

import (
	"crypto/sha256"
	"errors"
	"fmt"
	"maps"
	"math"
	"math/big"
	"slices"
	"sync"

	"github.com/gklab/gklab/engine/internal/automaton"
	"github.com/gklab/gklab/engine/internal/kernel"
	"github.com/gklab/gklab/engine/internal/ring"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A Spec describes a point.
type Spec struct {
	Protocol *Protocol
	Seed     uint64
	Model    *Model
	L        int
	// Alpha is the probability that noise replaces a cell in a step; nil is 0.
	Alpha *big.Rat
	// Noise weighs the state that replaces it; nil is uniform over all states.
	Noise   []*big.Rat
	Initial Recipe
	// Settings has values for the protocol's settings. Those with a default may be left out.
	Settings map[string]int64
}

// A Point is a checked Spec. It is safe for concurrent use.
type Point struct {
	spec        Spec
	alpha       float64
	replacement []*big.Rat // Noise as probabilities
	recipe      resolved
	patterns    [][][]uint32 // of each observable of the protocol
	key, id     [32]byte

	// What follows takes time or memory, so it waits until it is needed.
	automaton func() *automaton.Automaton
	fit       func() fit
	prepared  func() *prepared
}

// A fit says how the samples of a point fit into a machine.
type fit struct {
	shape string
	lanes int
}

// prepared is what starting a sample needs.
type prepared struct {
	automaton *automaton.Automaton
	key       stream.Key
	fill      filler
	method    method
}

// NewPoint checks a Spec and returns its point.
func NewPoint(spec Spec) (*Point, error) {
	if spec.Protocol == nil || spec.Protocol.behaviour == nil || spec.Model == nil || spec.Initial == nil {
		return nil, errors.New("a point needs a protocol, a model and an initial recipe")
	}
	if spec.L < 1 || spec.L > MaxL {
		return nil, fmt.Errorf("the ring size L is %d; it must be from 1 to %d", spec.L, MaxL)
	}
	model, err := spec.Model.onRing(spec.L)
	if err != nil {
		return nil, err
	}
	spec.Model = model
	alpha := new(big.Rat)
	if spec.Alpha != nil {
		alpha.Set(spec.Alpha)
	}
	if !isProbability(alpha) {
		return nil, fmt.Errorf("alpha is %s; it must be from 0 to 1", alpha.RatString())
	}
	spec.Alpha = alpha
	p, states, weights := &Point{spec: spec}, len(spec.Model.states), spec.Noise
	p.alpha, _ = alpha.Float64()
	if alpha.Sign() > 0 {
		p.alpha = max(p.alpha, math.SmallestNonzeroFloat64) // protocols test it against 0
	}
	if weights == nil {
		weights = slices.Repeat([]*big.Rat{big.NewRat(1, 1)}, states)
	}
	p.replacement, err = normalise(weights, states)
	if err != nil {
		return nil, fmt.Errorf("noise: %w", err)
	}
	p.recipe, err = spec.Initial.resolve(spec.L, states)
	if err != nil {
		return nil, err
	}
	p.spec.Settings, err = completeSettings(spec)
	if err != nil {
		return nil, err
	}
	p.spec.Protocol = spec.Protocol.With(p.spec.Settings)
	for _, o := range spec.Protocol.observed {
		patterns, err := o.resolve(spec.Model)
		if err != nil {
			return nil, err
		}
		p.patterns = append(p.patterns, patterns)
	}
	if err := spec.Protocol.check(p); err != nil {
		return nil, err
	}
	p.key = sha256.Sum256(p.keyText())
	p.id = sha256.Sum256(p.idText())
	p.automaton = sync.OnceValue(func() *automaton.Automaton {
		return automaton.New(spec.Model.schedule, alpha, p.replacement)
	})
	p.fit = sync.OnceValue(p.findFit)
	p.prepared = sync.OnceValue(p.prepare)
	return p, nil
}

// completeSettings checks the settings of a Spec, and returns a copy that has the defaults too.
func completeSettings(spec Spec) (map[string]int64, error) {
	settings, protocol := map[string]int64{}, spec.Protocol
	for name, value := range spec.Settings {
		if protocol.setting(name) == nil {
			return nil, fmt.Errorf("protocol %s has no setting %q", protocol.Name, name)
		}
		if name == observeSetting {
			return nil, errors.New("observe is no number; give the patterns to Protocol.Observing")
		}
		settings[name] = value
	}
	for _, s := range protocol.settings {
		if _, given := settings[s.Name]; !given && s.Default.Value != nil {
			settings[s.Name] = s.Default.Value(int64(spec.L))
		}
		value, ok := settings[s.Name]
		if !ok && s.Required {
			return nil, fmt.Errorf("protocol %s needs %s: %s", protocol.Name, s.Name, s.Doc)
		}
		if ok && (value < s.Min || value > s.Max) {
			return nil, fmt.Errorf("%s is %d; it must be from %d to %d", s.Name, value, s.Min, s.Max)
		}
	}
	return settings, nil
}

// keyText is what the key of the random stream hashes, as docs/spec/stream.md specifies it.
func (p *Point) keyText() []byte {
	s := p.spec
	text := fmt.Appendf(nil, "gklab stream %d\nseed %d\nmodel %x\nL %d\nalpha %s\n", StreamVersion, s.Seed, s.Model.digest, s.L, s.Alpha)
	if p.noisy() {
		text = fmt.Appendf(text, "noise%s\n", automaton.Rationals(p.replacement))
	}
	return fmt.Appendf(text, "%s\n", p.recipe)
}

// idText is what the ID hashes, likewise.
func (p *Point) idText() []byte {
	protocol := p.spec.Protocol
	text := fmt.Appendf(nil, "%x\n%s %s", p.key, protocol.Name, protocol.Method)
	if protocol.RecordVersion > 1 {
		text = fmt.Appendf(text, " %d", protocol.RecordVersion)
	}
	text = append(text, '\n')
	for _, name := range slices.Sorted(maps.Keys(p.spec.Settings)) {
		s, value := protocol.setting(name), p.spec.Settings[name]
		if s.AlwaysInID || s.Default.Value == nil || value != s.Default.Value(int64(p.spec.L)) {
			text = fmt.Appendf(text, "%s %d\n", name, value)
		}
	}
	for _, patterns := range p.patterns {
		text = fmt.Appendf(text, "observe %v\n", patterns)
	}
	return text
}

// findFit lets go of the method that it asks, since a plan asks every point of a large sweep.
func (p *Point) findFit() fit {
	s := p.spec
	m := s.Protocol.method(p)
	sum := sha256.Sum256(fmt.Appendln(nil, s.Protocol.Name, s.Protocol.Method, s.L, m.shape(), ring.Shape(p.automaton())))
	return fit{shape: fmt.Sprintf("%x", sum[:12]), lanes: m.lanes(s.L)}
}

func (p *Point) prepare() *prepared {
	a := p.automaton()
	return &prepared{automaton: a, key: stream.NewKey(p.key), fill: p.recipe.filler(p.spec.L, a.Planes()), method: p.spec.Protocol.method(p)}
}

func (p *Point) newSampler(set *kernel.Set) sampler { return p.prepared().method.newSampler(p, set) }

func (p *Point) noisy() bool { return p.spec.Alpha.Sign() > 0 }

// deterministic reports whether chance plays no part in the noise, the rules or the initial ring.
func (p *Point) deterministic() bool {
	_, fixedStart := p.recipe.(Pattern)
	return fixedStart && !p.hasChance()
}

// hasChance reports whether chance plays a part in a step.
func (p *Point) hasChance() bool {
	s := p.spec.Model.schedule
	return p.noisy() || len(s.Cuts) > 0 || s.Sequential
}

// newRing returns a ring of the point's size.
func (p *Point) newRing() *ring.Ring { return ring.New(p.spec.L, p.spec.Model.schedule.Planes()) }

// Spec returns the point's description, with Alpha never nil, the default settings filled
// in, and a protocol whose tables have the columns that the settings ask for. What it refers to must not be changed.
func (p *Point) Spec() Spec { return p.spec }

// Key identifies the point's histories: it covers the stream version, the seed and the
// physical content. Sample i of points with equal keys is the same history, whatever their
// protocols and settings, so their estimates are correlated. Other points are independent.
func (p *Point) Key() [32]byte { return p.key }

// ID identifies the point's records: it covers the Key, the protocol, the version of its
// records, its settings, and the patterns that it observes.
func (p *Point) ID() [32]byte { return p.id }

// Shape is equal for points whose samples can run side by side in one Machine.
func (p *Point) Shape() string { return p.fit().shape }

// Lanes returns how many samples of the point a Machine runs at once.
func (p *Point) Lanes() int { return p.fit().lanes }

// Cost estimates the work of one sample. It is the same on every machine.
func (p *Point) Cost() Cost { return p.spec.Protocol.cost(p) }

// Duration returns the step at which the sample that left a record ended.
func (p *Point) Duration(r Record) int64 { return p.spec.Protocol.duration(p, r) }
