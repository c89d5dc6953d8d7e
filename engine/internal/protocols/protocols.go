// Package protocols defines the built-in protocols, in files named after them. They see
// the engine only through package protocol, as a user's own protocol does, and package
// engine registers them. docs/protocols.md describes them for users.
//
// A file reads in the order in which things happen: the definition, the record that a
// sample leaves, the history that fills the record, the rows, and the estimator that makes
// the rows from the records. The fields of a record are part of the stored format.
package protocols

import (
	"fmt"

	"github.com/gklab/gklab/engine/protocol"
	"github.com/gklab/gklab/engine/stats"
)

const (
	right = protocol.Right
	left  = protocol.Left
)

// indicator returns 1 for true and 0 for false.
func indicator(b bool) int64 {
	if b {
		return 1
	}
	return 0
}

// warnIfFew warns of columns outside the summary, which have a standard error but neither
// an interval nor a warning of their own.
func warnIfFew(p protocol.Point, samples int64, out protocol.Output, columns ...string) {
	if samples > 1 && samples < stats.FewSamples && !p.Deterministic() {
		out.Warn(fmt.Sprintf("the error rests on fewer than %d samples (raise samples)", stats.FewSamples), columns...)
	}
}
