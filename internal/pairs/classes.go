package pairs

import (
	"math"
	"math/bits"

	"github.com/gibbsnet/gibbs/graph"
)

// classes groups interchangeable vertices. Classes are numbered by their first
// vertex, so those of side 1 come first.
type classes struct {
	of    []int32 // by vertex; nil when each side is one class
	size  []float64
	first []int32
	side1 int // the number of classes on side 1
}

// classify puts vertices together if they are on one side and agree in every key.
// It costs O(n) for each key, and nothing without any.
func classify(g *graph.Graph, keys [][]float64) classes {
	c := classes{size: []float64{float64(g.Len())}, first: []int32{0}}
	if side1 := g.Side1(); side1 > 0 {
		c = classes{size: []float64{float64(side1), float64(g.Len() - side1)}, first: []int32{0, int32(side1)}, side1: 1}
	}
	if len(keys) == 0 {
		return c
	}
	c.of = make([]int32, g.Len())
	if g.Side1() > 0 {
		for v := g.Side1(); v < g.Len(); v++ {
			c.of[v] = 1
		}
	}
	for _, key := range keys {
		c.refine(key)
	}
	if g.Side1() > 0 {
		c.side1 = int(c.of[g.Side1()])
	}
	return c
}

// refine splits the classes by one more key, through an open-addressed table
// from the old class and the key to the new class.
func (c *classes) refine(key []float64) {
	type slot struct {
		key       uint64
		old, size int32 // a size of 0 marks a free slot
		class     int32
	}
	table := make([]slot, 256)
	find := func(key uint64, old int32) *slot {
		high, low := bits.Mul64(key^key>>32+uint64(old)*0x9e3779b97f4a7c15, 0xd6e8feb86659fd93)
		for at := high ^ low>>32; ; at++ {
			if s := &table[at&uint64(len(table)-1)]; (s.key == key && s.old == old) || s.size == 0 {
				return s
			}
		}
	}
	c.first = nil
	for v, old := range c.of {
		key := math.Float64bits(key[v] + 0) // Adding 0 turns −0 into 0.
		s := find(key, old)
		if s.size++; s.size > 1 {
			c.of[v] = s.class
			continue
		}
		s.key, s.old, s.class = key, old, int32(len(c.first))
		c.of[v], c.first = s.class, append(c.first, int32(v))
		if full := table; 4*len(c.first) > len(full) {
			table = make([]slot, 2*len(full))
			for _, s := range full {
				if s.size > 0 {
					*find(s.key, s.old) = s
				}
			}
		}
	}
	c.size = make([]float64, len(c.first))
	for _, s := range table {
		if s.size > 0 {
			c.size[s.class] = float64(s.size)
		}
	}
}

func (c *classes) count() int { return len(c.size) }

func (c *classes) classOf(v int32) int {
	switch {
	case c.of != nil:
		return int(c.of[v])
	case c.side1 > 0 && v >= c.first[1]:
		return 1
	}
	return 0
}

// lineUp lists the vertices class by class, with the classes in a given order.
// The class at place p of that order has the positions from start[p] to start[p+1].
func (c *classes) lineUp(order []int32) (line lineup, start []int32) {
	start = make([]int32, len(order)+1)
	next := make([]int32, len(order))
	for place, class := range order {
		next[class], start[place+1] = start[place], start[place]+int32(c.size[class])
	}
	if c.of != nil {
		line = make(lineup, len(c.of))
		for v, class := range c.of {
			line[next[class]] = int32(v)
			next[class]++
		}
	}
	return line, start
}

// lineup gives the vertex at each position; nil stands for their own order.
type lineup []int32

func (l lineup) at(position int32) int32 {
	if l == nil {
		return position
	}
	return l[position]
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}
