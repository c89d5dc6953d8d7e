package kernel

import (
	"math"
	"math/bits"
	"math/rand/v2"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// A trial runs one set on made-up inputs, and sums up all that its contract fixes in a digest.
// The inputs depend on the seed alone, so sound sets give equal digests.
type trial struct {
	set    *Set
	random *rand.PCG
	digest uint64
	// pool has random words, which are quicker to copy than to draw.
	pool []simd.Vec
	// These are the arguments of the kernels, which every probe overwrites.
	ring          simd.Ring
	coin          Coin
	cells, counts []simd.Vec
}

// A probe exercises one function of a set, along each of its paths.
type probe struct {
	function string
	run      func(t *trial)
}

var probes = []probe{
	{"Toss", (*trial).toss},
	{"Halo", (*trial).halo},
	{"MaybeUniform", (*trial).maybeUniform},
	{"Count", (*trial).count},
	{"Apply", (*trial).apply},
	{"Mux", (*trial).mux},
	{"Rotate", (*trial).rotate},
	{"SettleThreeRows", (*trial).settleThreeRows},
	{"Queue", (*trial).queue},
	{"GKL4", func(t *trial) { t.builtin(&t.set.GKL4, 2, 1, longRings) }},
	{"GKL2", func(t *trial) { t.builtin(&t.set.GKL2, 1, 3, longRings) }},
	{"Tossing", (*trial).tossing},
	{"Short.GKL4", func(t *trial) { t.builtin(&t.set.Short().GKL4, 2, 1, shortRings) }},
	{"Short.GKL2", func(t *trial) { t.builtin(&t.set.Short().GKL2, 1, 3, shortRings) }},
}

// firstDifference runs two sets on the same inputs. It names the first function in which
// they differ, or returns "".
func firstDifference(s, reference *Set, seed uint64) string {
	got, want := newTrial(s, seed), newTrial(reference, seed)
	for _, p := range probes {
		p.run(got)
		p.run(want)
		if got.digest != want.digest {
			return p.function
		}
	}
	return ""
}

const (
	// trialVecs is room for the largest ring of a trial with its halo, and for its noise.
	trialVecs = 128
	// trialMargin is the part of that before row 0.
	trialMargin = 16
)

func newTrial(s *Set, seed uint64) *trial {
	t := &trial{set: s, random: rand.NewPCG(seed, 0), pool: simd.NewVecs(trialVecs + 32)}
	t.coin.Coin = simd.NewCoin()
	t.cells, t.counts = simd.NewVecs(trialVecs), simd.NewVecs(8)
	for i := range t.pool {
		for lane := range simd.Lanes {
			t.pool[i][lane] = t.random.Uint64()
		}
	}
	if s.Width > 1 {
		return t
	}
	// Only the portable set reads the coin's guide table. Filling it would take too long, and
	// Unsure is never wrong.
	for i := range t.coin.Guide[0] {
		t.coin.Guide[0][i] = simd.Unsure
	}
	for lane := range t.coin.Guide {
		t.coin.Guide[lane] = t.coin.Guide[0]
	}
	return t
}

// draw returns trialVecs random Vecs, which must not be changed.
func (t *trial) draw() []simd.Vec { return t.pool[t.random.Uint64()%32:][:trialVecs] }

func (t *trial) drawGenerators() simd.Generators {
	v := t.draw()
	return simd.Generators{A: v[0], B: v[1], C: v[2], Counter: v[3]}
}

// note adds a word to the digest. Each operation is invertible, so one wrong word always shows.
func (t *trial) note(word uint64) {
	t.digest = bits.RotateLeft64(t.digest^word, 29) * 0x9e3779b97f4a7c15
}

// noteMasked notes some bits of every word. It weighs the lanes by different odd numbers, which
// is much quicker than to note them one after another.
func (t *trial) noteMasked(vecs []simd.Vec, mask uint64) {
	for i := range vecs {
		v := &vecs[i]
		t.note(v[0]&mask + 3*(v[1]&mask) + 5*(v[2]&mask) + 9*(v[3]&mask))
		t.note(v[4]&mask + 3*(v[5]&mask) + 5*(v[6]&mask) + 9*(v[7]&mask))
	}
}

func (t *trial) noteVecs(vecs ...simd.Vec) { t.noteMasked(vecs, math.MaxUint64) }

func (t *trial) noteGenerators(g *simd.Generators) { t.noteVecs(g.A, g.B, g.C, g.Counter) }

// inAllLanes makes as many calls as the set needs to cover all lanes.
func (t *trial) inAllLanes(call func(lane int)) {
	for lane := 0; lane < simd.Lanes; lane += t.set.Width {
		call(lane)
	}
}

// newRings returns the arguments for random rings, with a random halo and noise.
func (t *trial) newRings(rows, planes, radius int) *simd.Ring {
	args := &t.ring
	*args = simd.Ring{Cells: &t.cells[trialMargin], Rows: rows, Planes: planes, Radius: radius, Hits: &t.draw()[0], Counts: &t.counts[0]}
	copy(t.cells[:trialMargin+(rows+radius)*planes], t.draw())
	clear(t.counts)
	args.Coin = t.coin.Coin
	args.Fair = [2]simd.Generators{t.drawGenerators(), t.drawGenerators()}
	args.Fair[1].Counter, args.Coin.Main.Counter = args.Fair[0].Counter, args.Fair[0].Counter
	long := uint64(1)<<(1+t.random.Uint64()%64) - 1
	for lane := range simd.Lanes {
		args.Full[lane], args.Long[lane] = math.MaxUint64, long
	}
	return args
}

// rows returns the planes of the rings' rows, without the halo.
func (t *trial) rows() []simd.Vec { return t.cells[trialMargin:][:t.ring.Rows*t.ring.Planes] }

// noteCells notes the cells of the rings. The halo is left to each kernel.
func (t *trial) noteCells() {
	rows := t.rows()
	inFullRows := len(rows) - t.ring.Planes
	t.noteMasked(rows[:inFullRows], t.ring.Full[0])
	t.noteMasked(rows[inFullRows:], t.ring.Long[0])
}

// makeSomeUniform makes random lanes uniform in state 0 or 1, and random lanes live.
func (t *trial) makeSomeUniform() {
	rows := t.rows()
	for lane := range simd.Lanes {
		choice := t.random.Uint64()
		t.ring.Live[lane] = -(choice & 1)
		if choice&2 == 0 {
			continue
		}
		for i := range rows {
			rows[i][lane] = 0
			if i%t.ring.Planes == 0 {
				rows[i][lane] = -(choice >> 2 & 1)
			}
		}
	}
}

func (t *trial) halo() {
	for planes := 1; planes <= 4; planes++ {
		radius := 5 - planes
		for _, atOnce := range []bool{false, true} {
			args := t.newRings(1+planes, planes, radius)
			if atOnce && t.set.HaloAll != nil {
				t.set.HaloAll(args)
			} else {
				t.inAllLanes(func(lane int) { t.set.Halo(args, lane) })
			}
			t.noteVecs(t.cells[trialMargin-radius*planes:][:(args.Rows+2*radius)*planes]...)
		}
	}
}

func (t *trial) maybeUniform() {
	for planes := 1; planes <= 4; planes++ {
		args, candidates := t.newRings(1+planes, planes, 1), 0
		t.makeSomeUniform()
		t.inAllLanes(func(lane int) { candidates |= t.set.MaybeUniform(args, lane) << lane })
		t.note(uint64(candidates))
	}
}

func (t *trial) count() {
	for planes := 1; planes <= 4; planes++ {
		args := t.newRings(16, planes, 1)
		for _, state := range []int{0b0101, 0b1010} {
			t.inAllLanes(func(lane int) { t.set.Count(args, lane, &t.counts[0], state%(1<<planes)) })
			t.noteVecs(t.counts[0])
			if t.set.CountAll != nil {
				t.counts[0] = simd.Vec{}
				t.set.CountAll(args, &t.counts[0], state%(1<<planes))
			}
			t.noteVecs(t.counts[0])
		}
	}
}
