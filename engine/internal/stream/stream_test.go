package stream

import (
	"math"
	"math/big"
	"math/bits"
	"testing"

	"gonum.org/v1/gonum/stat/distuv"
)

// The values are those of numpy.random.SFC64 from the same state.
func TestGeneratorIsSFC64(t *testing.T) {
	g := Generator{0x0123456789abcdef, 0xfedcba9876543210, 0xdeadbeefcafef00d, 1}
	want := map[int]uint64{0: 0, 1: 0xd2df177d4851690d, 2: 0x42242b896c064a6c, 999: 0x31317da214bfefe1}
	for i := range 1000 {
		got := g.Next()
		if w, ok := want[i]; ok && got != w {
			t.Errorf("draw %d is %#x, want %#x", i, got, w)
		}
	}
}

// law returns the exact probability of each number of sparks that the thresholds imply.
func (c *Coin) law() []float64 {
	law, below := make([]float64, maxSparks), 0.0
	for n, limit := range c.Limits {
		law[n], below = (float64(limit)-below)/65536, float64(limit)
	}
	rare, before := 1-below/65536, uint64(0)
	for n, threshold := range append(c.RareLimits, math.MaxUint64) {
		law[n] += rare * float64(threshold-before) * 0x1p-64
		before = threshold
	}
	return law
}

// Cells are independent if the sparks are Poisson, and then one probability fixes the rest.
func TestCoinsAreExact(t *testing.T) {
	for _, text := range []string{"1e-12", "1e-5", "0.008", "0.03", "1/15", "0.1249999", "0.126", "0.29451", "0.4999", "0.6447", "0.999"} {
		r, _ := new(big.Rat).SetString(text)
		c := NewCoin(0, r)
		var mean, odd float64
		for n, p := range c.law() {
			mean += float64(n) * p
			odd -= p * math.Expm1(float64(n)*math.Log1p(-2.0/64)) / 2
		}
		for n, p := range c.law() {
			if want := (distuv.Poisson{Lambda: mean}).Prob(float64(n)); math.Abs(p-want) > 1e-13 {
				t.Errorf("p=%s: %d sparks have probability %g, want %g", text, n, p, want)
			}
		}
		coarse := float64(c.Sixteenths) / 16
		got := coarse + (1-coarse)*odd
		if c.Invert {
			got = 1 - got
		}
		if want, _ := r.Float64(); math.Abs(got-want) > 1e-14*want+0x1p-78 || c.Draws > MaxDraws {
			t.Errorf("p=%s: a bit is 1 with probability %.17g, from %d draws", text, got, c.Draws)
		}
	}
}

func TestWordsAreBinomial(t *testing.T) {
	const words = 1_000_000
	for _, p := range []float64{0, 0.001, 0.03, 0.12, 0.15, 0.5, 0.6447, 1} {
		c, main, side := NewCoin(0, new(big.Rat).SetFloat64(p)), Generator{1 << 60, 0x9e3779b97f4a7c15, 3 << 50, 1}, Generator{5 << 40, 7 << 59, 0xbf58476d1ce4e5b9, 1}
		var ones [65]float64
		for range words {
			ones[bits.OnesCount64(c.Word(&main, &side))]++
		}
		for n, got := range ones {
			want := words * (distuv.Binomial{N: 64, P: p}).Prob(float64(n))
			if p == 0 || p == 1 {
				want = words * max(0, 1-math.Abs(float64(n)-64*p))
			}
			if math.Abs(got-want) > 4.5*math.Sqrt(want)+2 {
				t.Errorf("p=%v: %v words have %d ones, want %.1f", p, got, n, want)
			}
		}
	}
}

func TestLayoutGivesEachCellItsOwnBit(t *testing.T) {
	for _, L := range []int{1, 2, 63, 64, 65, 128, 129, 400, MaxNarrow, MaxNarrow + 1, 1_000_000} {
		y := NewLayout(L)
		words := make([]uint64, y.Words())
		for i := range L {
			word, bit := y.Place(i)
			words[word] ^= 1 << bit
		}
		cells := 0
		for word, got := range words {
			cells += bits.OnesCount64(got)
			if got != y.Mask(word) {
				t.Fatalf("L=%d: word %d holds %#x, but its mask is %#x", L, word, got, y.Mask(word))
			}
		}
		if cells != L {
			t.Errorf("L=%d: %d bits are in use", L, cells)
		}
	}
}
