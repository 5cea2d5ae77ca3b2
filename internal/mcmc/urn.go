package mcmc

import (
	"math/bits"
	"slices"

	"github.com/gibbsnet/gibbs/internal/random"
)

// urn draws items by weight in constant time (Walker's alias method). Equal weights need no slots.
type urn struct {
	items []int32
	slots []slot
}

type slot struct {
	keep    uint64
	choices [2]int32 // the alias, and the item
}

func newUrn(items []int32, weight func(item int32) float64) (u urn, total float64) {
	share := make([]float64, len(items))
	for k, item := range items {
		share[k] = weight(item)
		total += share[k]
	}
	if u.items = items; len(items) == 0 || slices.Min(share) == slices.Max(share) {
		return u, total
	}
	u.slots = make([]slot, len(items))
	var light, heavy []int
	for k, item := range items {
		u.slots[k] = slot{0, [2]int32{item, item}}
		if share[k] *= float64(len(items)) / total; share[k] < 1 {
			light = append(light, k)
		} else {
			heavy = append(heavy, k)
		}
	}
	for len(light) > 0 && len(heavy) > 0 {
		short, tall := light[len(light)-1], heavy[len(heavy)-1]
		u.slots[short].keep, u.slots[short].choices[0], light = uint64(share[short]*0x1p63)<<1, items[tall], light[:len(light)-1]
		if share[tall] -= 1 - share[short]; share[tall] < 1 {
			light, heavy = append(light, tall), heavy[:len(heavy)-1]
		}
	}
	return u, total
}

func (u *urn) draw(s *random.Source) *int32 {
	at, coin := s.Below(len(u.items))
	if u.slots == nil {
		return &u.items[at]
	}
	_, kept := bits.Sub64(coin, u.slots[at].keep, 0) // A branch would be mispredicted.
	return &u.slots[at].choices[kept&1]
}
