package run

import (
	"path/filepath"
	"regexp"

	"github.com/gklab/gklab/engine"
	"github.com/gklab/gklab/runner/internal/presenting/progress"
	"github.com/gklab/gklab/runner/internal/storing/store"
	"github.com/gklab/gklab/runner/internal/storing/table"
)

// shownWarnings is how many kinds of warning a run prints.
const shownWarnings = 10

var numberPattern = regexp.MustCompile(`\d[\d.,]*(e[-+]?\d+)?`)

// logWarnings passes on what the estimators say about their own reliability.
// Warnings that differ only in their numbers are of one kind, and each kind
// takes one line, however many points have it.
func (job *Job) logWarnings() {
	summary, err := table.Read(filepath.Join(job.Dir, store.TableFile("summary")))
	if err != nil || len(summary.Rows) != len(job.Experiment.Points) || summary.Index("warning") < 0 {
		return // another run has replaced it
	}
	type kind struct {
		text          string // at the first point
		first, points int
	}
	var kinds []*kind
	byPattern := map[string]*kind{}
	column := summary.Index("warning")
	byCell := map[string][]*kind{} // many points of a sweep have the very same warnings
	for point, row := range summary.Rows {
		cell := row[column].Str
		if _, seen := byCell[cell]; !seen {
			for _, warning := range engine.ParseWarnings(cell) {
				text := warning.String()
				pattern := numberPattern.ReplaceAllString(text, "0")
				if byPattern[pattern] == nil {
					byPattern[pattern] = &kind{text: text, first: point}
					kinds = append(kinds, byPattern[pattern])
				}
				byCell[cell] = append(byCell[cell], byPattern[pattern])
			}
		}
		for _, k := range byCell[cell] {
			k.points++
		}
	}
	for _, k := range kinds[:min(len(kinds), shownWarnings)] {
		likewise := ""
		if k.points > 1 {
			likewise = "; likewise at " + progress.Count(k.points-1, "other point") + ", which gklab show lists"
		}
		job.logf("warning: %s: %s%s", job.Experiment.Describe(k.first), k.text, likewise)
	}
	if len(kinds) > shownWarnings {
		job.logf("warning: gklab show lists %d more kinds of warning", len(kinds)-shownWarnings)
	}
}
