// Package tally derives tables, digests and, under a stopping rule, the number
// of samples from the samples themselves. It streams the records of a
// journal through the engine's reducers into package table, so its memory
// does not depend on the number of samples.
package tally

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io"
	"slices"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/engine/protocol"
	"github.com/gklab/gklab/runner/internal/storing/journal"
	"github.com/gklab/gklab/runner/internal/storing/table"
	"github.com/gklab/gklab/schemas/manifest"
	"github.com/gklab/gklab/schemas/provenance"
	"github.com/gklab/gklab/schemas/tables"
)

// A reduction feeds the stored records of one point to its reducer.
type reduction struct {
	*engine.Reducer
	record []int64
}

// An emitter takes a row of one of the protocol's tables, which is valid only during the call.
type emitter = func(table int, row []engine.Value)

func newReduction(e *manifest.Experiment, p *manifest.Point, emit emitter) *reduction {
	if p.Until == nil {
		return &reduction{Reducer: p.Sim.NewReducer(emit)}
	}
	return &reduction{Reducer: p.Sim.NewReducer(func(table int, row []engine.Value) {
		if table == 0 {
			row = withShortfall(e, p, row)
		}
		emit(table, row)
	})}
}

// warned returns a copy of a point's own row of the summary, with one more warning.
func warned(p *manifest.Point, row []engine.Value, w engine.Warning) []engine.Value {
	at := slices.IndexFunc(p.Sim.Spec().Protocol.Tables[0].Columns, isWarningColumn)
	text := w.String()
	if row[at].Str != "" {
		text = row[at].Str + " | " + text
	}
	row = slices.Clone(row)
	row[at] = engine.StringValue(text)
	return row
}

func isWarningColumn(c engine.Column) bool { return c.Name == "warning" }

func (r *reduction) add(part journal.Span, data []byte) (err error) {
	for sample := part.From; sample < part.To; sample++ {
		r.record, data, err = journal.DecodeRecord(r.record, data)
		if err == nil {
			err = r.Add(sample, r.record)
		}
		switch {
		case err == nil:
		case errors.Is(err, protocol.ErrRecord):
			return fmt.Errorf("sample %d: %w; if the protocol's code has changed since it was stored, raise its RecordVersion, or remove the result", sample, err)
		default:
			return fmt.Errorf("sample %d: %w", sample, err)
		}
	}
	return nil
}

// Rows passes every row of a point's tables to emit, as the protocol's own columns.
func Rows(ctx context.Context, e *manifest.Experiment, p *manifest.Point, j *journal.Journal, emit func(table int, row []engine.Value)) error {
	r := newReduction(e, p, emit)
	if err := j.Read(ctx, p.Sim.ID(), journal.Span{To: p.Samples}, r.add); err != nil {
		return err
	}
	r.Finish()
	return nil
}

// Tables writes each table of e to the writer of the same index, or only
// digests it if files is nil, and fills in the digests of the given blocks.
// It follows a journal that is still being written.
func Tables(ctx context.Context, e *manifest.Experiment, j *journal.Journal, files []io.Writer, blocks Digests) (map[string]provenance.Table, error) {
	return writeTables(ctx, e, files, provenance.New(e).Metadata(), func(p *manifest.Point, emit emitter, failure func() error) error {
		r, d := newReduction(e, p, emit), blocks[p.Index].digester()
		err := j.Read(ctx, p.Sim.ID(), journal.Span{To: p.Samples}, func(part journal.Span, data []byte) error {
			if err := failure(); err != nil {
				return err
			}
			d.add(part, data)
			return r.add(part, data)
		})
		if err == nil {
			r.Finish()
		}
		return err
	})
}

// writeTables writes the rows that reduce emits for each point. Its argument
// failure returns the error that writing has met, if any.
func writeTables(ctx context.Context, e *manifest.Experiment, files []io.Writer, meta map[string]string,
	reduce func(p *manifest.Point, emit emitter, failure func() error) error) (map[string]provenance.Table, error) {
	writers := make([]*table.Writer, len(e.Protocol.Tables))
	for i := range writers {
		var file io.Writer
		if files != nil {
			file = files[i]
		}
		var err error
		writers[i], err = table.NewWriter(file, e, i, meta)
		if err != nil {
			return nil, err
		}
	}
	// One record can be millions of rows, and a reducer cannot be stopped.
	var rows int
	var stopped bool
	emit := func(table int, row []engine.Value) {
		rows++
		if rows&0xffff == 0 {
			stopped = ctx.Err() != nil
		}
		if !stopped {
			writers[table].Append(row)
		}
	}
	failure := func() (err error) {
		for _, w := range writers {
			err = cmp.Or(err, w.Err())
		}
		return err
	}
	for i := range e.Points {
		for _, w := range writers {
			w.Point(&e.Points[i])
		}
		if err := reduce(&e.Points[i], emit, failure); err != nil {
			return nil, cmp.Or(failure(), fmt.Errorf("%s: %w", e.Describe(i), err))
		}
	}
	if err := ctx.Err(); err != nil {
		return nil, err
	}
	digests := map[string]provenance.Table{}
	for i, w := range writers {
		digest, rows, err := w.Close()
		if err != nil {
			return nil, err
		}
		digests[e.Protocol.Tables[i].Name] = provenance.Table{Rows: rows, Digest: digest}
	}
	return digests, nil
}

// FullRow returns the row of a table's file for a row of the protocol's own columns.
func FullRow(e *manifest.Experiment, table int, p *manifest.Point, own []engine.Value) []engine.Value {
	lead := 0
	if e.Protocol.Tables[table].Columns[0].Name == "sample" {
		lead = 1
	}
	return slices.Concat([]engine.Value{engine.IntValue(int64(p.Index))}, own[:lead], p.Values, own[lead:])
}

// Recompute passes the rows of a table of e to each, until that returns an error.
// It computes every sample again, on one core.
func Recompute(e *manifest.Experiment, index int, each func(columns []engine.Column, row []engine.Value) error) error {
	columns := tables.Columns(e, index)
	var stopped error
	for i := range e.Points {
		p := &e.Points[i]
		r := newReduction(e, p, func(table int, row []engine.Value) {
			if table == index && stopped == nil {
				stopped = each(columns, FullRow(e, index, p, row))
			}
		})
		for sample := range p.Samples {
			if err := r.Add(sample, p.Sim.Sample(sample)); err != nil {
				return err
			}
			if stopped != nil {
				return stopped
			}
		}
		r.Finish()
	}
	return stopped
}
