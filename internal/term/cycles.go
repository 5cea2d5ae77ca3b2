package term

import (
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/live"
)

// closure counts the triples whose three dyads all have an edge.
type closure struct {
	byCode [64]int64 // by the states of ij, ik and jk, two bits each from the lowest
	byRank []int32   // how many each vertex is in, which is at most the number of edges
}

// closure takes the vertices from the top rank down, and keeps for each the list of
// its neighbours that have had their turn. A triple is met once, in the turn of its
// middle vertex: its top is in that vertex's list, and in the list of its lowest.
func (v *View) closure() *closure {
	if v.closed != nil {
		return v.closed
	}
	r := v.ranking()
	c := &closure{byRank: large.Make[int32](len(r.vertex))}
	s := newSeen(&r.lists)
	fetched := len(r.other)
	for middle := int32(len(r.vertex)) - 1; middle > 0; middle-- {
		if r.start[middle] == r.start[middle+1] {
			continue
		}
		s.mark(middle, Both)
		for at := r.start[middle+1] - 1; at >= r.start[middle]; at-- {
			const stride = 16
			if int(at) < fetched+stride && fetched >= 3*stride {
				large.PrefetchRows(s.other, s.start, r.other[fetched-stride:fetched], r.other[fetched-3*stride:fetched-2*stride])
				fetched -= stride
			}
			low := r.other[at]
			first := s.start[low]
			if from := s.firstMarked(first); from >= 0 {
				c.add(s, from, middle, low, r.state(at))
			}
			if s.start[low], s.other[first-1] = first-1, middle; s.states != nil {
				s.states[first-1] = uint8(live.Reverse(r.state(at)))
			}
		}
		s.mark(middle, 0)
	}
	v.closed = c
	return c
}

func (c *closure) add(s *seen, from, middle, low int32, state int) {
	var found int32
	for at := from; s.other[at] != 0; at++ {
		if top := s.other[at]; s.marks[top] != 0 {
			c.byCode[state|int(s.marks[top])<<2|s.state(at)<<4]++
			c.byRank[top]++
			found++
		}
	}
	if found > 0 {
		c.byRank[middle] += found
		c.byRank[low] += found
	}
}

// seen holds lists that grow at their front. Each ends in a 0, the lowest rank,
// which is no one's upper neighbour.
type seen struct {
	lists
	marks []uint8
}

func newSeen(below *lists) *seen {
	n := len(below.start) - 1
	s := &seen{lists{start: large.Make[int32](n), other: large.Make[int32](len(below.other) + n + 4)}, make([]uint8, n)}
	if below.states != nil {
		s.states = make([]uint8, len(s.other))
	}
	for _, low := range below.other {
		s.start[low]++
	}
	var end int32
	for v, size := range s.start {
		s.start[v] = end + size
		end += size + 1
	}
	return s
}

// mark gives the vertices in one list their states, masked.
func (s *seen) mark(vertex int32, mask uint8) {
	for at := s.start[vertex]; s.other[at] != 0; at++ {
		s.marks[s.other[at]] = uint8(s.state(at)) & mask
	}
}

// firstMarked returns a place at or just before the first marked vertex of the list
// from a place, or −1. Lists are short, so it reads four entries at a time, and masks
// those past the end, to spare mispredicted exits.
func (s *seen) firstMarked(at int32) int32 {
	for marks := s.marks; ; at += 4 {
		v := (*[4]int32)(s.other[at:])
		second := -v[0] >> 31 // All ones, unless the list has ended.
		third := second & (-v[1] >> 31)
		fourth := third & (-v[2] >> 31)
		if marks[v[0]]|marks[v[1]&second]|marks[v[2]&third]|marks[v[3]&fourth] != 0 {
			return at
		}
		if v[3]&fourth == 0 {
			return -1
		}
	}
}

// fourCycles counts each cycle from its highest vertex, as a path to the opposite
// corner and another one back (Chiba and Nishizeki's method).
func fourCycles(v *View) float64 {
	down := &v.ranking().lists
	up := down.transpose()
	type paths struct{ there, back int32 }
	count, reached := make([]paths, v.Len()), []int32{}
	directed, total := v.Kind() == graph.Directed, int64(0)
	for top := range int32(v.Len()) {
		for first := down.start[top]; first < down.start[top+1]; first++ {
			middle := down.other[first]
			for _, list := range [...]*lists{down, up} {
				for second := list.start[middle]; second < list.start[middle+1]; second++ {
					corner := list.other[second]
					if corner >= top {
						continue
					}
					c := &count[corner]
					if *c == (paths{}) {
						reached = append(reached, corner)
					}
					both := int32(down.state(first) & list.state(second))
					there, back := both&Out, both>>1
					if directed {
						total += int64(there*c.back) + int64(back*c.there)
					} else {
						total += int64(c.there)
					}
					c.there, c.back = c.there+there, c.back+back
				}
			}
		}
		for _, corner := range reached {
			count[corner] = paths{}
		}
		reached = reached[:0]
	}
	return float64(total)
}
