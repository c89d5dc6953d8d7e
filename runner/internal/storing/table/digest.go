package table

import (
	"crypto/sha256"
	"encoding/binary"
	"fmt"
	"hash"
	"slices"

	"github.com/gklab/gklab/engine"
)

// A digester hashes a table's logical content: its columns' names and types,
// and its values in order. docs/spec/digests.md defines the bytes.
type digester struct {
	hash hash.Hash
	buf  []byte
	rows int64
}

var kindNames = map[engine.Kind]string{engine.Int: "int64", engine.Float: "double", engine.Bool: "bool", engine.String: "string"}

func newDigester(columns []engine.Column) *digester {
	d := &digester{hash: sha256.New()}
	b := appendCount(nil, len(columns))
	for _, c := range columns {
		b = appendText(appendText(b, c.Name), kindNames[c.Kind])
	}
	d.hash.Write(b)
	return d
}

// add digests the next block, and leaves each vector's runs set.
func (d *digester) add(block []vector) {
	d.rows += int64(block[0].rows())
	for i := range block {
		v := &block[i]
		v.findRuns()
		b := appendCount(d.buf[:0], v.rows())
		b = appendCount(b, len(v.nulls))
		for _, row := range v.nulls {
			b = appendCount(b, row)
		}
		b = appendCount(b, len(v.texts))
		for _, s := range v.texts {
			b = appendText(b, s)
		}
		b = appendCount(b, len(v.runs))
		for _, r := range v.runs {
			b = appendCount(binary.AppendUvarint(b, r.word), r.count)
		}
		if len(v.runs) == 0 {
			b = appendDifferences(b, v.words)
		}
		d.hash.Write(b)
		d.buf = b
	}
}

func (d *digester) sum() string { return fmt.Sprintf("sha256:%x", d.hash.Sum(nil)) }

func appendCount(b []byte, n int) []byte { return binary.AppendUvarint(b, uint64(n)) }

func appendText(b []byte, s string) []byte { return append(appendCount(b, len(s)), s...) }

// smallZigzag[d+64] is the varint of a difference d from -64 to 63.
var smallZigzag = func() (bytes [128]byte) {
	for i := range bytes {
		bytes[i] = binary.AppendVarint(nil, int64(i-64))[0]
	}
	return bytes
}()

// appendDifferences appends each word less the one before, as a zigzag varint.
func appendDifferences(b []byte, words []uint64) []byte {
	at := len(b)
	b = slices.Grow(b, binary.MaxVarintLen64*len(words))
	b = b[:cap(b)]
	var last uint64
	for ; len(words) >= 4; words = words[4:] { // for as long as every difference takes one byte
		w0, w1, w2, w3 := words[0], words[1], words[2], words[3]
		d0, d1, d2, d3 := w0-last+64, w1-w0+64, w2-w1+64, w3-w2+64
		if d0|d1|d2|d3 >= 128 {
			break
		}
		binary.LittleEndian.PutUint32(b[at:], uint32(smallZigzag[d0&127])|uint32(smallZigzag[d1&127])<<8|uint32(smallZigzag[d2&127])<<16|uint32(smallZigzag[d3&127])<<24)
		at, last = at+4, w3
	}
	for _, word := range words {
		step := int64(word - last)
		x := uint64(step<<1 ^ step>>63)
		last = word
		if x >= 1<<14 {
			at += binary.PutUvarint(b[at:], x)
			continue
		}
		// Whether it takes one byte or two is a matter of chance, so there is no branch on that.
		second := (x + 1<<14 - 1<<7) >> 14
		binary.LittleEndian.PutUint16(b[at:at+2], uint16(x&0x7f|second<<7|x>>7<<8))
		at += 1 + int(second)
	}
	return b[:at]
}
