package kernel

import (
	"math/bits"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// A Coin holds one stream.Coin for each lane, with its generators. The coins may differ in
// probability, but must agree in Sixteenths and Draws, which shape the kernel's loop.
type Coin struct {
	*simd.Coin
	coins  [simd.Lanes]*stream.Coin
	guided bool // whether the kernel reads the guide table
}

// NewCoin returns a Coin with c in every lane.
func (s *Set) NewCoin(c *stream.Coin) *Coin {
	k := &Coin{Coin: simd.NewCoin(), guided: s.Width == 1}
	k.Sixteenths = c.Sixteenths
	for lane := range simd.Lanes {
		k.Use(lane, c)
	}
	return k
}

// Use puts c in a lane, with its limits in every form that simd.Coin describes. It leaves
// the lane's generators alone.
func (k *Coin) Use(lane int, c *stream.Coin) {
	if k.coins[lane] == c {
		return
	}
	k.coins[lane] = c
	if c.Draws == 0 {
		return
	}
	sparks := c.Draws * stream.SparksPerDraw
	var pairs [len(k.Pair)]uint64
	for n, limit := range c.Limits[:sparks] {
		k.Limit[n][lane] = uint64(limit) << 48
		pairs[n/8*2+n%2] |= uint64(limit) << (n % 8 / 2 * 16)
	}
	for i, pair := range pairs {
		k.Pair[i][lane], k.InvertedPair[i][lane] = pair, ^pair
	}
	for n := range sparks + 4 {
		fields := &k.SignedLimits[n/4][lane]
		*fields = *fields<<16 | uint64(0x7fff-c.Limits[min(n, sparks)])
	}
	k.Rare[lane], k.RareLimits[lane] = uint64(c.Limits[sparks])<<48, &c.RareLimits
	if k.guided {
		// Entry i covers the draws whose top 16 bits run from i*width to (i+1)*width - 1.
		// They all give n sparks, unless the next limit falls among them.
		const width = 1 << (simd.GuideShift - 48)
		n := 0
		for i := range k.Guide[lane] {
			for n <= sparks && int(c.Limits[n]) <= i*width {
				n++
			}
			k.Guide[lane][i] = uint8(n)
			if n > sparks || int(c.Limits[n]) < (i+1)*width {
				k.Guide[lane][i] = simd.Unsure
			}
		}
	}
}

// Toss fills dst with the coin's next words, at least in the lanes that have a bit in live:
//
//	for i := range dst {
//		dst[i][lane] = coin.Word(main, side)
//	}
//
// The words of a coin that has Invert set are not complemented. The circuit that reads them
// does that at no cost.
func (s *Set) Toss(k *Coin, live uint, dst []simd.Vec) {
	if s.fair != nil && k.Sixteenths == 8 && len(dst) > 0 {
		s.fair(&k.Main, &dst[0], len(dst))
		return
	}
	toss := s.coin[k.coins[0].Draws]
	for lane := 0; lane < simd.Lanes; lane += s.Width {
		if !s.Covers(lane, live) {
			continue
		}
		for remaining := len(dst); remaining > 0; {
			var rare int
			remaining, rare = toss(k.Coin, lane, &dst[len(dst)-remaining], remaining)
			last := len(dst) - remaining - 1
			for k.RareWords != 0 {
				i := bits.Len64(k.RareWords) - 1
				k.RareWords &^= 1 << i
				k.addRareSparks(&dst[last-i], uint(k.RareLanes[i])<<lane)
			}
			k.addRareSparks(&dst[last], uint(rare)<<lane)
		}
	}
}

// addRareSparks finishes a word in the lanes in which it is rare.
func (k *Coin) addRareSparks(word *simd.Vec, lanes uint) {
	for ; lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros(lanes)
		word[lane] |= k.coins[lane].RareSparks(&k.Side[lane])
	}
}
