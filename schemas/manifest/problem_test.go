package manifest

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
)

func problemsIn(t testing.TB, src string, opt Options) Problems {
	t.Helper()
	_, err := Parse("m.yaml", []byte(src), opt)
	var problems Problems
	if !errors.As(err, &problems) {
		t.Errorf("no problem in\n%.2000s", src)
	}
	return problems
}

func withModel(text string) string { return edited("gkl4", text) }

func withInitial(text string) string { return edited("counts: {right: L/2, left: L/2}", text) }

// mistakes maps a manifest to the start of its one message, after the file name.
var mistakes = map[string]string{
	"":                           `1:1: a manifest is a map of keys`,
	edited("samples", "sampels"): `11:1: unknown key "sampels"; did you mean "samples"?`,
	edited("", "alpha: 0.1"):     `12:1: unknown key "alpha"; it belongs under params`,
	edited("", "repeat: true"):   `12:1: unknown key "repeat"; to repeat a schedule of rules, write model: {schedule: [...], repeat: true}`,
	edited("", "radius: 3"):      `12:1: unknown key "radius"; it belongs under model`,
	edited("", "max_steps: no"):  `12:12: max_steps cannot be no; write a number (`,
	edited("classify", "flip\nmethod: splitting\nforcing: true"): `6:10: forcing cannot be true; write a number from 0 (off) to 8, as in forcing: 4`,
	edited("", "seed: 8"):                        `12:1: duplicate key "seed", first given on line 3`,
	edited("", "---\nname: other"):               `12:1: a second document starts here`,
	edited("seed: 7\n", ""):                      `1:1: the manifest lacks the key "seed"`,
	edited("samples: 10000\n", ""):               `1:1: the manifest lacks the key "samples"`,
	edited("  L: [80, 160]\n", ""):               `1:1: the manifest lacks the ring size`,
	edited("version: 1", "version: 2\nnew: 1"):   `1:10: version 2 is newer than this program`,
	edited("seed: 7", "seed: -1.0"):              `3:7: seed is -1; it must be a whole number`,
	edited("classify", "clasify"):                `4:11: unknown protocol "clasify"; did you mean "classify"?`,
	edited("", "method: splitting"):              `12:9: protocol classify has no method "splitting"`,
	edited("", "every: 5"):                       `12:8: protocol classify does not use the key "every", which belongs to stationary`,
	edited("classify", "stationary"):             `1:1: the manifest lacks the key "measurements"`,
	edited("", "cases: [{seed: 2}]"):             `12:10: unknown key "seed"; it cannot be given for cases`,
	edited("", "profiles: {quick: {sample: 1}}"): `12:20: unknown key "sample"; did you mean "samples"?`,
	edited("", "title: \"\\e[2J\""):              `12:8: title holds a control character`,
	edited("", "plot: {log_y: maybe}"):           `12:15: log_y is "maybe"; write true or false`,

	edited("10000", ""):                    `11:9: samples has an empty value`,
	edited("10000", "1.5"):                 `11:10: samples is 1.5, which is not a whole number`,
	edited("10000", "0"):                   `11:10: samples is 0; it must be at least 1`,
	edited("10000", "10,000"):              `11:10: samples: "10,000": a decimal comma or a thousands separator`,
	edited("10000", "[1, 2]"):              `11:10: samples takes one number or expression, but is a list`,
	edited("10000", "1e4/(L-160)^2*64"):    `11:10: at the point (gkl4, L=160, alpha=0.025): samples: division by zero`,
	edited("10000", "10*n"):                `11:10: samples: unknown variable "n"; add it to params`,
	edited("0.025", "0,025"):               `8:10: alpha: "0,025": a decimal comma`,
	edited("0.025", "[0,025]"):             `8:11: "0,025" looks like a decimal comma`,
	edited("0.025", "[0,1, 0,2]"):          `8:11: "0,1" looks like a decimal comma`,
	edited("0.025", "[0.1, 5]"):            `8:16: alpha is 5, but it is a probability, from 0 to 1`,
	edited("0.025", "-0.1"):                `8:10: alpha is -0.1, but it is a probability`,
	edited("0.025", ".nan"):                `8:10: alpha: ".nan": NaN and infinity are not allowed`,
	edited("0.025", "[0.1, null]"):         `8:16: alpha has an empty value`,
	edited("0.025", "[]"):                  `8:10: the list of alpha is empty`,
	edited("0.025", "a\n  a: 2*alpha"):     `8:10: the params form a cycle, alpha -> a -> alpha`,
	edited("0.025", "0\n  k: [1, 2]"):      `9:6: at the point (gkl4, L=80, alpha=0, k=2): repeated point: it is the same simulation as at k=1`,
	edited("alpha", "alpah"):               `8:10: "alpah" would not set the noise level; did you mean "alpha"?`,
	edited("alpha", "performance"):         `8:16: "performance" is the name of a column in the results`,
	edited("alpha: 0.025", "max_steps: 9"): `8:14: "max_steps" is a key of the manifest, not a parameter`,
	edited("alpha", "k/L"):                 `8:8: "k/L" cannot name a parameter`,
	edited("160", "0"):                     `7:11: L is 0; it must be at least 1`,

	edited("0.025", "{from: 0, to: 0.1, step: 0}"):            `8:35: the range of alpha is empty: step is 0`,
	edited("0.025", "{from: 0, to: 0.1, count: 0}"):           `8:36: the range of alpha is empty`,
	edited("0.025", "{from: 0, to: 0.1, step: 0.03}"):         `8:24: the range of alpha includes both ends, but steps of 0.03 from 0 miss 0.1; write to: 0.09`,
	edited("0.025", "{from: 0, to: 0.1}"):                     `8:10: the range of alpha needs either step or count`,
	edited("0.025", "{from: 0, to: 0,1, count: 2}"):           `8:24: to: "0,1": a decimal comma`,
	edited("0.025", "{from: 0, to: 1, count: 3, scale: log}"): `8:10: the range of alpha starts at 0; a log scale`,

	edited("right", "rigth"):                                `10:12: unknown state "rigth" in model gkl4; did you mean "right"?`,
	edited("left: L/2", "→: L/2"):                           `10:24: "→" is the same state as "right"`,
	edited("right: L/2", "right: L/2 + 1"):                  `10:12: at the point (gkl4, L=80, alpha=0.025): the counts add up to 81, which is more than L = 80`,
	edited("right: L/2", "right: L/4"):                      `10:12: at the point (gkl4, L=80, alpha=0.025): the counts add up to 60, not to L = 80`,
	edited("right: L/2", "right: L/3"):                      `10:19: at the point (gkl4, L=80, alpha=0.025): counts.right is 80/3, which is not a whole number`,
	edited("right: L/2", "right: 1-L"):                      `10:19: at the point (gkl4, L=80, alpha=0.025): counts.right is -79, which is negative`,
	edited("right: L/2", "right:L/2"):                       `10:12: "right:L/2" is not a state; put a space after the colon`,
	withInitial("{uniform: up, density: uniform}"):          `10:3: initial takes one recipe, but has uniform and density`,
	withInitial("density: 0.4"):                             `10:12: density takes only the word uniform; for a given density`,
	edited("", "noise: 0.05"):                               `12:8: noise takes weights of states`,
	edited("classify", "spacetime", "", "steps: 1e7"):       `12:8: at the point (gkl4, L=80, alpha=0.025): a diagram of`,
	edited("classify", "damage", "", "steps: 5\nblock: 81"): `13:8: at the point (gkl4, L=80, alpha=0.025): block is 81`,
	withInitial("rest: [up]"):                               `10:9: rest fills the cells that counts leaves`,
	withInitial("random: {up: 0}"):                          `10:12: at the point (gkl4, L=80, alpha=0.025): all the weights are 0`,
	withInitial("pattern: [{up: 9}]"):                       `10:12: at the point (gkl4, L=80, alpha=0.025): the pattern has 9 cells, not L = 80`,
	withInitial("pattern: [{up: 9, left: 1}]"):              `10:13: a run is one state with its length`,
	edited("", "noise: {up: -1, left: 2}"):                  `12:13: noise.up is -1; a weight must not be negative`,

	withModel("gkl5"):                                                `5:8: unknown model "gkl5"; did you mean`,
	withModel("stavskaya"):                                           `5:8: model stavskaya needs the probability epsilon; add it to params`,
	withModel("{elementary: 256}"):                                   `5:21: elementary: a rule of radius 1 has a number from 0 to`,
	withModel("{hex: 005f}"):                                         `5:8: a rule given by hex needs its radius`,
	withModel("{radius: 3, hex: 005f}"):                              `5:25: hex: a rule of radius 3 has 32 hexadecimal digits, not 4`,
	withModel("{radius: 3, wolfram: 3.3e38}"):                        `5:29: wolfram: "3.3e38" is not a rule's number`,
	withModel("{elementary: 1, wolfram: 1}"):                         `5:8: a rule needs exactly one of`,
	withModel(`{table: ["0 _ _": 0, "1 1 _": 1]}`):                   `5:16: missing transition: no row matches "1 0 0", "1 0 1"; add rows`,
	withModel(`{table: ["_ _": 0]}`):                                 `5:17: the pattern "_ _" has 2 cells, but the rule sees 3`,
	withModel(`{table: ["_ _ _": 2]}`):                               `5:26: unknown state "2" in the model`,
	withModel(`{table: [___: {0: 0.5, 1: 0.4}]}`):                    `5:17: the probabilities of this row add up to 0.9, not to 1`,
	withModel(`{table: [___: {0: L/99, 1: 1-L/99}]}`):                `5:26: at the point (custom, L=160, alpha=0.025): probability.0 is 160/99; it must be from 0 to 1`,
	withModel(`{states: [a, A], table: [___: a]}`):                   `5:17: state "A" is listed twice`,
	withModel(`{offsets: [0, 1], reflection: true, table: [__: 0]}`): `5:38: a reflection needs symmetric offsets; add -1`,
	withModel(`{schedule: [elementary: 184, elementary: 232]}`):      `5:20: every rule of a schedule but the last needs steps`,
	withModel(`{schedule: [{elementary: 184, steps: 2}]}`):           `5:45: the last rule of a schedule goes on for ever`,
}

func TestMessages(t *testing.T) {
	for src, want := range mistakes {
		if got := problemsIn(t, src, Options{}); len(got) != 1 || !strings.HasPrefix(got.Error(), "m.yaml:"+want) {
			t.Errorf("got  %v\nwant m.yaml:%s", got, want)
		}
	}
}

func TestAllProblemsAtOnce(t *testing.T) {
	src := edited("study", "../up", "seed: 7", "seed:", "0.025", "[0.1, 2]", "left", "lfet", "10000", "1.5", "", "every: 2\ntitel: x\nname: again")
	var lines []int
	problems := problemsIn(t, src, Options{})
	for _, p := range problems {
		lines = append(lines, p.Line)
	}
	if fmt.Sprint(lines) != "[2 3 8 10 11 12 13 14]" {
		t.Errorf("got\n%v", problems)
	}
	// A broken parameter does not hide mistakes that need no point to be seen.
	src = edited("0.025", "0,025", "10000", "1.5", "left", "lfet", "", "max_steps: -1")
	if problems := problemsIn(t, src, Options{}); len(problems) != 4 {
		t.Errorf("got\n%v", problems)
	}
}

func TestBadOptions(t *testing.T) {
	for want, opt := range map[string]Options{
		`m.yaml:1:1: there is no profile "quik"; did you mean "quick"?`:                                              {Profile: "quik"},
		`m.yaml: --set L: write NAME=VALUE`:                                                                          {Set: []string{"L"}},
		`m.yaml: --set L=: L has an empty value`:                                                                     {Set: []string{"L="}},
		`m.yaml: --set alpha=0,1: alpha: "0,1": a decimal comma`:                                                     {Set: []string{"alpha=0,1"}},
		`m.yaml: --set alpha=2: alpha is 2, but`:                                                                     {Set: []string{"L=8", "alpha=2"}},
		`m.yaml: --set sample=5: "sample" is neither a parameter nor a key of the manifest; did you mean "samples"?`: {Set: []string{"sample=5"}},
	} {
		if got := problemsIn(t, withCases, opt); len(got) != 1 || !strings.HasPrefix(got.Error(), want) {
			t.Errorf("got  %v\nwant %s", got, want)
		}
	}
}

func TestNamesAreSafeFolders(t *testing.T) {
	for _, name := range []string{"..", ".", "../x", "a/b", `a\b`, "/etc", "C:x", ".git", "-rf", "x.", "a*", "a\nb", "$(id)", "NUL", "com1.txt", "Aux .x", "a\u202eb", strings.Repeat("x", 101)} {
		quoted := fmt.Sprintf("%q", name)
		for _, src := range []string{edited("study", quoted), edited("", "profile: "+quoted), edited("", "profiles: {"+quoted+": {}}")} {
			if got := problemsIn(t, src, Options{}).Error(); !strings.Contains(got, "folder name") && !strings.Contains(got, "longer than") {
				t.Errorf("%s: %s", quoted, got)
			}
		}
	}
	for name, want := range map[string]string{"fig-2_b.v1": "fig-2_b.v1", "my study": "my study", "Ga\u0301cs": "Gács", "2018": "2018", "console": "console"} {
		if got := mustParse(t, edited("study", name), Options{}).Folder(); got != want {
			t.Errorf("folder %q, want %q", got, want)
		}
	}
}

// excesses maps what is too large to a manifest and a part of its message.
func excesses() map[string][2]string {
	laughs := "x-0: &a0 [lol, lol]\n"
	merges := "x-0: &a0 {a: 1}\n"
	for i := 1; i < 12; i++ {
		aliases := strings.Repeat(fmt.Sprintf("*a%d, ", i-1), 9)
		laughs += fmt.Sprintf("x-%d: &a%d [%s]\n", i, i, aliases)
		merges += fmt.Sprintf("x-%d: &a%d {<<: [%s]}\n", i, i, aliases)
	}
	numbered := func(n int, format string) (s string) {
		var b strings.Builder
		for i := range n {
			fmt.Fprintf(&b, format, i)
		}
		return b.String()
	}
	const wide = "{from: 1e-5, to: 0.25, step: 1e-5}"
	return map[string][2]string{
		"file":             {plain + strings.Repeat("# padding\n", 60_000), "256 KiB"},
		"values":           {edited("0.025", "["+strings.Repeat("1,", 130_000)+"]"), "100000 values"},
		"nesting":          {edited("0.025", strings.Repeat("[", 50)+strings.Repeat("]", 50)), "32 levels"},
		"deep nesting":     {edited("0.025", strings.Repeat("[", 100_000)), "32 levels"},
		"aliases":          {laughs + plain, "aliases expanded"},
		"merges":           {merges + plain, "aliases expanded"},
		"aliased text":     {"x-a: &a " + strings.Repeat("a", 200_000) + "\nx-b: [*a, *a]\n" + plain, "aliases expanded"},
		"unknown keys":     {plain + numbered(20_000, "key%d: 1\n"), "stopped after 100"},
		"range":            {edited("0.025", "{from: 0, to: 1, step: 1e-200}"), "50000 points"},
		"points":           {edited("0.025", wide+"\n  a: "+wide+"\n  b: "+wide), "50000 points"},
		"dependent ranges": {edited("0.025", "0\n  a: {from: 1, to: 4e4, step: 1}\n  b: {from: a, to: a+1, step: 1}"), "limit"},
		"log ranges":       {edited("0.025", "["+strings.Repeat("{from: 1e-290, to: 1, count: 4, scale: log}, ", 5000)+"]"), "limit"},
		"params":           {edited("0.025", "0"+numbered(10_000, "\n  p%d: 1")), "100 params"},
		"cases":            {plain + "cases:\n" + numbered(10_000, "- label: c%d\n"), "1000 cases"},
		"inheritance":      {edited("0.025", "["+numbered(20_000, "%de-5, ")+"]") + "cases:\n" + numbered(900, "- label: c%d\n"), "limit"},
		"operations":       {edited("0.025", wide, "10000", strings.Repeat("L+", 400)+"1"), "operations"},
		"constants":        {edited("0.025", "["+strings.Repeat(strings.Repeat("7^99/3^99*0+", 70)+"0, ", 300)+"]"), "operations"},
		"cells":            {edited("0.025", wide, "counts: {right: L/2, left: L/2}", "pattern: a"+strings.Repeat("<>", 100_000)), "limit"},
		"L":                {edited("160", "1e9"), "limit of 10000000"},
		"last L":           {edited("[80, 160]", "[{from: 2, to: 99_000, step: 2}, 1e9]"), "limit of 10000000"},
		"samples":          {edited("10000", "1e30"), "limit"},
		"digits":           {edited("10000", "9^9^9"), "300 digits"},
		"diagram":          {edited("classify", "spacetime", "160", "1e7", "", "steps: 1e7"), "cells"},
		"last diagram":     {edited("classify", "spacetime", "[80, 160]", "[{from: 2, to: 99_000, step: 2}, 1e7]", "", "steps: 10"), "cells"},
		"table":            {withModel("{states: [a, b, c], radius: 4, table: [_________: a]}"), "4096 neighbourhoods"},
		"tables":           {withModel("[" + strings.Repeat("{radius: 5, table: [___________: 0]}, ", 6000) + "]"), "entries"},
		"rules":            {edited("gkl4", "{radius: 5, table: [___________: {0: alpha, 1: 1-alpha}]}", "0.025", wide), "entries"},
	}
}

// A refusal is cheap if it allocates little. BenchmarkRefusal has the times.
func TestLimits(t *testing.T) {
	for name, test := range excesses() {
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		got := problemsIn(t, test[0], Options{}).Error()
		runtime.ReadMemStats(&after)
		if !strings.Contains(got, test[1]) {
			t.Errorf("%s: got %.300s, want %q", name, got, test[1])
		}
		if megabytes := (after.TotalAlloc - before.TotalAlloc) / 1e6; megabytes > 200 {
			t.Errorf("%s: allocated %d MB", name, megabytes)
		}
	}
}

func BenchmarkRefusal(b *testing.B) {
	for name, test := range excesses() {
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs()
			for b.Loop() {
				problemsIn(b, test[0], Options{})
			}
		})
	}
}
