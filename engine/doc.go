// Package engine simulates one-dimensional cellular automata on a ring, and estimates
// quantities from many such simulations. It reads no files and starts no goroutines.
//
// The short way to use it is [Point.Run]: see the example. This is what happens to one
// sample on the way, say sample 7 of a flipping time.
//
// A [Spec] names a [Model], a ring size, a noise level, a [Recipe] for the initial ring, a
// seed and a [Protocol]. [NewPoint] checks it and hashes its physical content into a key
// (point.go). Every random number of the sample will follow from that key and the index 7,
// so the sample is the same wherever and whenever it is computed.
//
// A [Machine] takes the sample as part of a [Job], and gives it one of eight lanes of the
// vector unit (machine.go). The recipe fills the initial ring (recipe.go). The kernels then
// step all lanes together (history_sampler.go, and internal/ring below it), up to the next
// step at which a protocol wants to look at its ring (view.go). The protocol flip waits
// until the kernels report a majority of left cells. It notes that step in its record and
// ends the sample, and the lane takes the next one. A sample that has to stop halfway is
// saved as a [Partial] (state.go). Short rings without noise end so soon that hundreds are
// made at once, and wait for their lanes in a queue (queue_sampler.go).
//
// The machine emits the record as a list of integers, a [Record] (record.go). That list is
// all that is kept of the sample.
//
// A [Reducer] hands the records of a point, in order, to the protocol's estimator
// (reducer.go). The estimator writes a row for sample 7 at once. After the last sample it
// writes the summary, with the estimates of package stats. Rows are structs, which are
// turned into lists of [Value] under named columns (row.go).
//
// The built-in protocols are in internal/protocols. Package protocol says how to write
// another, and [Register] adds it. Package schemas/manifest builds points from YAML, and
// the runner schedules machines and stores what they emit.
package engine

import "github.com/gklab/gklab/engine/protocol"

// StreamVersion identifies the definition of the random stream (docs/spec/stream.md).
// Equal versions give equal samples on every machine.
const StreamVersion = 1

// Limits of a model and a ring.
const (
	MaxL              = protocol.MaxL // cells in a ring
	MaxStates         = 16            // states of a cell
	MaxNeighbourhoods = 4096          // rows of a rule's table
)

// MaxOffset was the greatest distance from a cell to a neighbour.
//
// Deprecated: An offset may be of any size.
const MaxOffset = 8
