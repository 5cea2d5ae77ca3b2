package term

import "github.com/gibbsnet/gibbs/graph"

// closure counts the triples whose three dyads all have an edge.
type closure struct {
	byCode [64]int64 // by the states of ij, ik and jk, two bits each from the lowest
	byRank []int64   // how many each vertex is in
}

func (v *View) closure() *closure {
	if v.closed != nil {
		return v.closed
	}
	r := v.ranking()
	c := &closure{byRank: make([]int64, len(r.vertex))}
	toK := make([]uint8, len(r.vertex))
	for i := range r.vertex {
		from, to := r.start[i], r.start[i+1]
		if to-from < 2 {
			continue
		}
		for at := from; at < to; at++ {
			toK[r.above[at]] = uint8(r.state(at))
		}
		for at := from; at < to; at++ {
			j := r.above[at]
			first := r.start[j]
			for offset, k := range r.above[first:r.start[j+1]] {
				if toK[k] != 0 {
					c.byCode[r.state(at)|int(toK[k])<<2|r.state(first+int32(offset))<<4]++
					c.byRank[i]++
					c.byRank[j]++
					c.byRank[k]++
				}
			}
		}
		for _, k := range r.above[from:to] {
			toK[k] = 0
		}
	}
	v.closed = c
	return c
}

// below transposes the ranking: each dyad is listed under its upper vertex, in
// rising order, with its state as that vertex sees it.
func (r *ranking) below() *ranking {
	n := len(r.vertex)
	t := &ranking{start: make([]int32, n+2), above: make([]int32, len(r.above))}
	if r.states != nil {
		t.states = make([]uint8, len(r.above))
	}
	for _, upper := range r.above {
		t.start[upper+2]++
	}
	accumulate(t.start)
	for lower := range n {
		for at := r.start[lower]; at < r.start[lower+1]; at++ {
			next := &t.start[r.above[at]+1]
			if t.above[*next] = int32(lower); t.states != nil {
				t.states[*next] = uint8(Reverse(r.state(at)))
			}
			*next++
		}
	}
	return t
}

// fourCycles counts each cycle from its highest vertex, as a path to the opposite
// corner and another one back (Chiba and Nishizeki's method).
func fourCycles(v *View) float64 {
	up := v.ranking()
	down := up.below()
	type paths struct{ there, back int32 }
	count, reached := make([]paths, v.Len()), []int32{}
	directed, total := v.Kind() == graph.Directed, int64(0)
	for top := range int32(v.Len()) {
		for first := down.start[top]; first < down.start[top+1]; first++ {
			middle := down.above[first]
			for _, list := range [...]*ranking{down, up} {
				for second := list.start[middle]; second < list.start[middle+1]; second++ {
					corner := list.above[second]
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
