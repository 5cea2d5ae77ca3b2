package live

// Partners counts, for each edge from x to y, the vertices that are neighbours of x
// one way and of y another. The graph keeps it up to date.
type Partners struct {
	Count []int32 // by edge

	g          *Graph
	tail, head Way

	// The latest answer of Affected, which an accepted toggle asks for again.
	version int64
	i, j    int32
	own     int
	edges   []int32
}

// Partners returns the one cache for two ways, each Out or In.
func (g *Graph) Partners(tail, head Way) *Partners {
	for _, p := range g.partners {
		if !g.Directed || (p.tail == tail && p.head == head) {
			return p
		}
	}
	g.partners = append(g.partners, &Partners{g: g, tail: tail, head: head, version: -1})
	return g.partners[len(g.partners)-1]
}

// Leg returns the ends of an edge from i to j as a vertex and its neighbour one way.
func Leg(i, j int32, way Way) (vertex, neighbour int32) {
	if way == In {
		return j, i
	}
	return i, j
}

// Affected returns the partners of the pair from i to j, and the other edges to
// which an edge there gives one more partner.
func (p *Partners) Affected(i, j int32) (own int, edges []int32) {
	g := p.g
	if p.version == g.version && p.i == i && p.j == j {
		return p.own, p.edges
	}
	edges = p.edges[:0]
	if g.Directed {
		own = g.CountCommon(i, p.tail, j, p.head)
		// The edge is a step to the partner from one end of another edge, or from its other end.
		for _, leg := range [2][3]Way{{p.tail, Out, Reverse(p.head)}, {p.head, In, Reverse(p.tail)}} {
			end := leg[0] - Out // which of i and j that other edge has
			shared := g.Common(i, leg[1+end], j, leg[2-end])
			for k := range shared {
				edges = append(edges, shared[k].Edges[end])
			}
		}
	} else {
		shared := g.Common(i, Out, j, Out)
		for k := range shared {
			edges = append(edges, shared[k].Edges[0], shared[k].Edges[1])
		}
		own = len(edges) / 2
	}
	p.version, p.i, p.j, p.own, p.edges = g.version, i, j, own, edges
	return own, edges
}

// toggle comes just before the graph's own, and renumbers the edges as that does.
func (p *Partners) toggle(i, j, number int32) {
	own, edges := p.Affected(i, j)
	if number < 0 {
		for _, e := range edges {
			p.Count[e]++
		}
		p.Count = append(p.Count, int32(own))
		return
	}
	for _, e := range edges {
		p.Count[e]--
	}
	last := len(p.Count) - 1
	p.Count[number] = p.Count[last]
	p.Count = p.Count[:last]
}
