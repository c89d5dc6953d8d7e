package protocol

// A Point is one combination of a model, a ring size, noise, an initial recipe and settings,
// as a protocol sees it. States are numbered by their place in States.
type Point interface {
	// L returns the number of cells in the ring.
	L() int
	// Alpha returns the probability that noise replaces a cell in a step.
	Alpha() float64
	// Noise returns, for each state, the probability that it is the one put in such a cell.
	Noise() []float64

	// Setting returns the value of one of the protocol's settings, or 0 for an optional one
	// that was left out. It panics if the protocol has none of that name.
	Setting(name string) int64
	// Has reports whether a setting has a value.
	Has(name string) bool

	// States returns the names of the model's states.
	States() []string
	// Absorbing returns the states whose uniform ring none of the model's rules changes.
	Absorbing() []int
	// Rules returns the model's rule, or the rules of its schedule in order.
	Rules() []Rule
	// Dynamics says how they are applied.
	Dynamics() Dynamics
	// IsModel reports whether the model behaves as the built-in one of that name, which
	// must have no parameters.
	IsModel(name string) bool

	// StartsAll reports whether every sample starts with all its cells in the given state.
	StartsAll(state int) bool
	// Deterministic reports whether chance plays no part, so that all samples are alike.
	Deterministic() bool

	// DirectFlips runs plain histories for about the given steps in all, each from all right and
	// again after a flip, and returns how often they flipped: to a majority of left cells, or to
	// ForwardFlux.FlipAt of them. It lets an estimator check an indirect method. The count depends
	// only on the point and the steps, and is independent of the samples. It takes as long as those
	// steps do whenever tables are made, so keep them few; a process remembers its answers.
	DirectFlips(steps int64) int64

	// Observed returns the names under the setting [Observe]. CountObserved returns the number of
	// positions at which one of the patterns of the i-th of them starts.
	Observed() []string
	CountObserved(i int, cells Cells) int64

	// Space returns the rules that a [Search] looks among, or nil under any other protocol.
	// HistoryUnder returns the cells of sample 0 at the steps from 0 on, as they would be with
	// one of those rules as the model.
	Space() *Space
	HistoryUnder(rule []uint8, steps int64) [][]uint8
	// LeftMajorities returns how many of n initial rings have more left cells than right ones.
	LeftMajorities(n int64) int64

	// NewCells returns a ring of this size that is all in state 0, to unpack records into.
	NewCells() Cells
}

// Dynamics says how a point's rules are applied.
type Dynamics struct {
	// RandomSequential says that a step is L updates, each of one uniformly random cell with its
	// noise. Otherwise a step updates all cells at once.
	RandomSequential bool
	// Period is the number of steps after which the schedule starts again, or 0 if it does not.
	// If it does, the last of Point.Rules has its Steps like the others.
	Period int64
}

// A Rule is the table of what becomes of a cell in one step, before the noise.
type Rule struct {
	// Offsets places the neighbours relative to the cell, in rising order.
	Offsets []int
	// Next[n][s] is the probability of state s after the neighbourhood whose states, read
	// as digits from the lowest offset on, spell n.
	Next [][]float64
	// Steps is how long the rule applies. It is 0 for the last, which goes on for ever.
	Steps int64
}
