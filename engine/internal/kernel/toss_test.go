package kernel

import (
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// oftenRare returns a coin whose limits are lowered so that at least one word in 8 is rare.
func oftenRare(p *big.Rat) *stream.Coin {
	c := *stream.NewCoin(0, p)
	c.Limits = slices.Clone(c.Limits)
	for n, limit := range c.Limits {
		c.Limits[n] = min(limit, 0xe000)
	}
	return &c
}

// A kernel may make several words together, so this tries every length up to a few such groups,
// and rare words that follow each other closely. Odd and even lanes have different coins.
func TestTossGivesTheWordsOfTheStream(t *testing.T) {
	coin := func(thousandths int64) *stream.Coin { return stream.NewCoin(0, big.NewRat(thousandths, 1000)) }
	pairs := [][2]*stream.Coin{
		{coin(1), coin(2)}, {coin(10), coin(1)}, {coin(10), coin(30)}, {coin(50), coin(60)}, {coin(100), coin(110)},
		{coin(130), coin(140)}, {coin(500), coin(500)},
		{oftenRare(big.NewRat(3, 100)), oftenRare(big.NewRat(2, 100))},
		{oftenRare(big.NewRat(5, 100)), coin(50)},
	}
	random := rand.NewPCG(1, 2)
	generator := func() stream.Generator {
		return stream.Generator{A: random.Uint64(), B: random.Uint64(), C: random.Uint64(), Counter: random.Uint64()}
	}
	for _, s := range sets {
		for i, coins := range pairs {
			k := s.NewCoin(coins[0])
			var main, side [simd.Lanes]stream.Generator
			for lane := range simd.Lanes {
				main[lane], side[lane] = generator(), generator()
				k.Use(lane, coins[lane%2])
				Put(&k.Main, lane, main[lane])
				k.Side[lane] = side[lane]
			}
			for n := range 40 {
				words := simd.NewVecs(n + 1)
				s.Toss(k, allLanes, words[:n])
				for j, word := range words {
					var want simd.Vec // which is right for the word after the last
					for lane := 0; lane < simd.Lanes && j < n; lane++ {
						want[lane] = coins[lane%2].Word(&main[lane], &side[lane])
					}
					if word != want {
						t.Fatalf("%s, coins %d: word %d of %d is %x, want %x", s.Name, i, j, n, word, want)
					}
				}
			}
		}
	}
}
