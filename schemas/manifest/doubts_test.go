package manifest

import (
	"strings"
	"testing"
)

// Each of these would mislead without its warning. The second manifest differs a little, and needs none.
func TestMisleadingEstimatesAreWarnedOf(t *testing.T) {
	const (
		seed    = "protocol: survival, initial: {pattern: {background: 0, runs: [1]}}, "
		sheet   = seed + `model: {offsets: [-width, -1, 0, 1, width], table: ["00000": 0, "*****": {1: 0.29, 0: 0.71}]}, steps: 12, samples: 100, `
		average = "protocol: stationary, initial: {uniform: 1}, measurements: 2000, samples: 10, "
		cycle   = average + "model: {repeat: true, schedule: [{elementary: 30, steps: 3}, {elementary: 232, steps: 1}]}, params: {L: 20, alpha: 0.2}, "
		dying   = average + "model: {schedule: [{elementary: 255, steps: 3}, {model: domany-kinzel}]}, "
		search  = "protocol: search, initial: {random: {0: 1, 1: 1}}, effort: 1e5, rings: 1000, samples: 1, "
		biased  = "protocol: search, initial: {random: {0: 45, 1: 55}}, effort: 1e5, rings: 1e4, samples: 1, params: {L: 49}, "
		near    = "protocol: classify, model: gkl2, params: {L: 31, alpha: 0.01}, initial: {random: {0: 1, 1: 1}}, samples: 20, "
	)
	for _, c := range []struct{ warning, misleads, sound string }{
		{"lifetime: 2 of 2 rings were still active", seed + "model: {elementary: 90}, params: {L: 201}, steps: 50, samples: 2", seed + "model: {elementary: 232}, params: {L: 201}, steps: 50, samples: 2"},
		{"may have met itself", sheet + "params: {width: 8, L: 8*64}", sheet + "params: {width: 32, L: 32*32}"},
		{"may have met itself", sheet + "params: {width: 64, L: 64*8}", sheet + "params: {width: 31, L: 31*31}"},
		{"see only one in 2 of the steps", cycle + "every: 6", cycle + "every: 3"},
		{"10 of 10 rings were absorbed", dying + "params: {L: 8, p1: 0.5, p2: 0.5}", dying + "params: {L: 200, p1: 0.9, p2: 0.9}"},
		{"no better than a guess", search + "model: {radius: 1}, params: {L: 21}", search + "model: {radius: 3, start: gkl2}, params: {L: 21}"},
		{"no better than a guess", biased + "model: {radius: 1, start: {elementary: 254}}", biased + "model: {radius: 3, start: gkl2}"},
		{"keeping the cells as they are", search + "model: {radius: 1}, params: {L: 21, alpha: 0.01}", search + "model: {radius: 1}, params: {L: 21, alpha: 0.1}"},
		{"past the threshold at step 0", near + "threshold: L/2", near + "threshold: 0.8*L"},
	} {
		if got := summaryOf(t, c.misleads).Value("warning").Str; !strings.Contains(got, c.warning) {
			t.Errorf("%s: the warning is %q", c.misleads, got)
		}
		if got := summaryOf(t, c.sound).Value("warning").Str; strings.Contains(got, c.warning) {
			t.Errorf("%s: the warning is %q", c.sound, got)
		}
	}
}
