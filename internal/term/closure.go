package term

import (
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/live"
)

// closure counts the triples whose three dyads all have an edge.
type closure struct {
	byCode [64]int64 // by the states of ij, ik and jk, two bits each from the lowest
	byRank []int32   // how many each vertex is in, which is at most the number of edges
	rank   []int32
}

func (c *closure) at(vertex int) int64 { return int64(c.byRank[c.rank[vertex]]) }

func (v *View) closure() *closure {
	if v.closed != nil {
		return v.closed
	}
	d := v.newDescent()
	c := &closure{byRank: large.Make[int32](v.Len()), rank: d.rank}
	d.run(func(middle, low uint32) { c.add(d, middle, low) })
	for rank, record := range d.record[:v.Len()] {
		c.byRank[rank] += int32(d.cells[record+1])
	}
	v.closed = c
	return c
}

func (c *closure) add(d *descent, middle, low uint32) {
	from, to := d.list(low)
	tops, marks, byRank := d.cells[from:to-1], d.marks, c.byRank
	var found int32
	for _, top := range tops {
		closes := int32(count(marks[top] != 0))
		byRank[top&uint32(-closes)] += closes // The mask spares a branch, and a cache miss.
		found += closes
	}
	byRank[middle] += found
	d.cells[low+1] += uint32(found)
	if d.states == nil {
		c.byCode[Out|Out<<2|Out<<4] += int64(found)
		return
	}
	for n, top := range tops {
		c.byCode[d.states[to-1]|d.states[from+uint32(n)]<<2|marks[top]<<4] += int64(count(marks[top] != 0))
	}
}

// edgePartners returns how many edges have each number of shared partners.
func (v *View) edgePartners(ways [2]live.Way) (histogram []float64) {
	d := v.newDescent()
	up, down := large.Make[int32](len(d.cells)), large.Make[int32](len(d.states)) // by the edge's direction in rank
	// side takes the states in which a dyad's lower and upper vertex see the third.
	side := func(place uint32, lower, upper live.Way) {
		up[place] += int32(count(lower&ways[0] == ways[0] && upper&ways[1] == ways[1]))
		down[place] += int32(count(upper&ways[0] == ways[0] && lower&ways[1] == ways[1]))
	}
	placeOf, placed := large.Make[uint32](v.Len()), uint32(0) // by rank, in the list of the middle vertex placed
	d.run(func(middle, low uint32) {
		for at, end := d.list(d.record[middle]); placed != middle && at < end; at++ {
			placeOf[d.cells[at]] = at
		}
		placed = middle
		from, to := d.list(low)
		for ij, ik := to-1, from; ik < ij; ik++ {
			top := d.cells[ik]
			if d.marks[top] == 0 {
				continue
			}
			if jk := placeOf[top]; d.states == nil {
				up[ij], up[ik], up[jk] = up[ij]+1, up[ik]+1, up[jk]+1
			} else {
				side(ij, d.state(ik), d.state(jk))
				side(ik, d.state(ij), live.Reverse(d.state(jk)))
				side(jk, live.Reverse(d.state(ij)), live.Reverse(d.state(ik)))
			}
		}
	})
	for _, record := range d.record[:v.Len()] {
		for place, end := d.list(record); place < end; place++ {
			if d.state(place)&Out != 0 {
				tally(&histogram, int(up[place]), 1)
			}
			if d.state(place)&In != 0 {
				tally(&histogram, int(down[place]), 1)
			}
		}
	}
	return histogram
}
