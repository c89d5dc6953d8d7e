// Package table writes and reads result tables as Parquet files, digests their
// logical content, and exports them as CSV and Arrow IPC. Everything streams,
// one block of rows at a time. Package tables defines the columns.
package table

import (
	"fmt"
	"math"
	"slices"
	"unsafe"

	"github.com/gklab/gklab/engine"
)

// blockRows is the number of rows in a block, and in a Parquet row group. It
// is part of the digest's definition.
const blockRows = 1 << 16

// A vector holds one column of one block. Every value that is not null is one
// word: an integer, the bits of a double, 0 or 1, or an index into texts.
type vector struct {
	engine.Column
	words []uint64
	nulls []int    // rows that are null, rising
	texts []string // distinct strings, in order of first appearance
	index map[string]uint64
	runs  []run // set by findRuns
	// equal is how many words are known to be equal at the start of the array behind words. A
	// point's parameter then fills one block after another without being written or read.
	equal int
	// guesses holds the last index seen for each length of string. State names
	// mostly differ in length, so this spares them the map.
	guesses [16]uint64
}

// A run is a stretch of equal words.
type run struct {
	word  uint64
	count int
}

func newVectors(columns []engine.Column) []vector {
	vectors := make([]vector, len(columns))
	for i, c := range columns {
		vectors[i].Column = c
	}
	return vectors
}

func (v *vector) rows() int { return len(v.words) + len(v.nulls) }

func (v *vector) reset() {
	v.words, v.nulls, v.texts = v.words[:0], v.nulls[:0], v.texts[:0]
	clear(v.index)
}

// repeat appends n rows of x. A column of doubles accepts integers too.
func (v *vector) repeat(x *engine.Value, n int) error {
	var word uint64
	switch {
	case n == 0:
		return nil
	case x.Kind == engine.Null:
		for range n {
			v.nulls = append(v.nulls, v.rows())
		}
		return nil
	case x.Kind == engine.Int && v.Kind == engine.Float:
		word = math.Float64bits(float64(x.Int))
	case x.Kind != v.Kind:
		return fmt.Errorf("column %s cannot hold the value %s", v.Name, x)
	case x.Kind == engine.Float:
		word = math.Float64bits(x.Float)
	case x.Kind == engine.String:
		word = v.intern(x.Str)
	default:
		word = uint64(x.Int)
	}
	at := len(v.words)
	if at+n > cap(v.words) && at+n > blockRows/16 { // the column will probably fill its block
		v.words = slices.Grow(v.words, max(n, blockRows-at))
	}
	v.words = slices.Grow(v.words, n)[:at+n]
	fill := v.words[at:]
	switch {
	case at > 0:
		v.equal = min(v.equal, at)
	case n <= v.equal && fill[0] == word:
		return nil
	default:
		v.equal = n
	}
	fill[0] = word
	for done := 1; done < n; done *= 2 {
		copy(fill[done:], fill[:done])
	}
	return nil
}

// guess returns the index that s had when a string of its length was last interned, and
// whether it still has. It tests for the very same memory, which is quicker than for equal bytes.
func (v *vector) guess(s string) (index uint64, ok bool) {
	i := v.guesses[len(s)%len(v.guesses)]
	return i, i < uint64(len(v.texts)) && len(v.texts[i]) == len(s) && unsafe.StringData(v.texts[i]) == unsafe.StringData(s)
}

// intern returns the index of s in v.texts, adding it if it is new.
func (v *vector) intern(s string) uint64 {
	guess := &v.guesses[len(s)%len(v.guesses)]
	if *guess < uint64(len(v.texts)) && v.texts[*guess] == s {
		return *guess
	}
	i, ok := v.index[s]
	if !ok {
		if v.index == nil {
			v.index = map[string]uint64{}
		}
		i = uint64(len(v.texts))
		v.index[s], v.texts = i, append(v.texts, s)
	}
	*guess = i
	return i
}

// findRuns sets v.runs if the words fall into runs 8 long on average, and
// empties it otherwise. Such a column, a parameter for instance, is then
// digested and encoded at no cost a row.
func (v *vector) findRuns() {
	v.runs = v.runs[:0]
	if v.moreRunsThan(len(v.words) / 8) {
		return
	}
	for rest := v.words; len(rest) > 0; {
		word, n := rest[0], 1
		if len(v.runs) == 0 {
			n = max(n, min(v.equal, len(rest)))
		}
		for ; n+4 <= len(rest) && (rest[n]^word)|(rest[n+1]^word)|(rest[n+2]^word)|(rest[n+3]^word) == 0; n += 4 {
		}
		for n < len(rest) && rest[n] == word {
			n++
		}
		v.runs, rest = append(v.runs, run{word, n}), rest[n:]
	}
}

// moreRunsThan counts the runs without a branch at the end of each, which would be mispredicted.
func (v *vector) moreRunsThan(limit int) bool {
	runs := 1
	for i := max(1, v.equal); i < len(v.words) && runs <= limit; i++ {
		change := v.words[i] ^ v.words[i-1]
		runs += int((change | -change) >> 63)
	}
	return runs > limit
}

// value returns the value that a word stands for.
func (v *vector) value(word uint64) engine.Value {
	switch v.Kind {
	case engine.Float:
		return engine.Value{Kind: engine.Float, Float: math.Float64frombits(word)}
	case engine.String:
		return engine.Value{Kind: engine.String, Str: v.texts[word]}
	}
	return engine.Value{Kind: v.Kind, Int: int64(word)}
}
