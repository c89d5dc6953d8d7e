package kernel

// Tossing is noisy kernels of the built-in rules that need no Toss. They ignore Hits, and make
// the same words from args.Coin, which must take one draw a word and so have the counter of Fair.
// The ring must have 64 columns and at most simd.MaxTossingRows rows. There is no Settle.
type Tossing struct{ GKL4, GKL2 Builtin }

// vectorTossing holds those of the sets that have them.
var vectorTossing = map[*Set]*Tossing{}

// Tossing returns the set's kernels that toss for themselves, or nil if it has none.
func (s *Set) Tossing() *Tossing { return vectorTossing[s] }
