package pairs

import (
	"math"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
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
	c.of = large.Make[int32](g.Len())
	for v := 0; v < len(c.of); v += 1024 {
		c.of[v] = 0 // A new page that is read before it is written faults twice.
	}
	for v := g.Side1(); g.Side1() > 0 && v < g.Len(); v++ {
		c.of[v] = 1
	}
	for _, key := range keys {
		c.refine(key)
	}
	if g.Side1() > 0 {
		c.side1 = int(c.of[g.Side1()])
	}
	return c
}

// Partition returns each vertex's class by [classify], and the first vertex of each class.
func Partition(g *graph.Graph, keys [][]float64) (class, first []int32) {
	if len(keys) == 0 {
		keys = [][]float64{make([]float64, g.Len())}
	}
	c := classify(g, keys)
	return c.of, c.first
}

// refine splits the classes by one more key. Most keys are degrees or levels, so a
// small whole number finds its new class in a table, and only the others are hashed.
func (c *classes) refine(key []float64) {
	type pair struct {
		old int32
		key uint64
	}
	width := min(len(key), 1<<14) / c.count()
	table, hashed := make([]newClass, width*c.count()), map[pair]*newClass{}
	var made []*newClass
	var first []int32
	for v := 0; ; v++ {
		if v += lookUp(c.of[v:], key[v:], table, width); v == len(key) {
			break
		}
		var class *newClass
		if x := key[v]; x >= 0 && x < float64(width) && x == math.Trunc(x) {
			class = &table[int(c.of[v])*width+int(x)]
		} else {
			at := pair{c.of[v], math.Float64bits(x + 0)} // Adding 0 turns −0 into 0.
			if class = hashed[at]; class == nil {
				class = &newClass{}
				hashed[at] = class
			}
		}
		if class.size++; class.size == 1 {
			class.number, made, first = int32(len(made)), append(made, class), append(first, int32(v))
		}
		c.of[v] = class.number
	}
	c.first, c.size = first, make([]float64, len(made))
	for _, class := range made {
		c.size[class.number] = float64(class.size)
	}
}

type newClass struct{ number, size int32 }

// lookUp moves vertices to their new classes for as long as the table has them, and
// returns how many it moved.
func lookUp(of []int32, key []float64, table []newClass, width int) int {
	for v, x := range key[:len(of)] {
		whole := int(x)
		if uint(whole) >= uint(width) || float64(whole) != x {
			return v
		}
		class := &table[int(of[v])*width+whole]
		if class.size == 0 {
			return v
		}
		of[v] = class.number
		class.size++
	}
	return len(of)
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
		line = large.Make[int32](len(c.of))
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

// name turns pairs of positions into pairs of vertices. Unless they are ordered, the lower vertex comes first.
func (l lineup) name(vertices, positions []graph.Edge, ordered bool) {
	vertices = vertices[:len(positions)]
	if ordered {
		for i, e := range positions {
			vertices[i] = graph.Edge{From: l.at(e.From), To: l.at(e.To)}
		}
		return
	}
	for i, e := range positions {
		u, v := l.at(e.From), l.at(e.To)
		vertices[i] = graph.Edge{From: min(u, v), To: max(u, v)}
	}
}

func identity(n int) []int32 {
	order := make([]int32, n)
	for i := range order {
		order[i] = int32(i)
	}
	return order
}
