package live

import (
	"math/bits"
	"slices"
)

// Shared is a common neighbour, with the edges that join it to the two vertices. For
// the way Both, those are not given.
type Shared struct {
	Vertex int32
	Edges  [2]int32
}

// answer is the latest of Common, which a proposal and its terms ask for in turn.
type answer struct {
	version int64
	i, j    int32
	ways    int
	shared  []Shared
}

// CountCommon returns how many vertices are neighbours of i one way and of j another.
func (g *Graph) CountCommon(i int32, iWay Way, j int32, jWay Way) int {
	if !g.exact {
		return len(g.Common(i, iWay, j, jWay))
	}
	a, b := &g.rows[iWay][i].signature, &g.rows[jWay][j].signature
	return bits.OnesCount64(a[0]&b[0]) + bits.OnesCount64(a[1]&b[1]) + bits.OnesCount64(a[2]&b[2]) + bits.OnesCount64(a[3]&b[3])
}

// Common lists them, in a slice that the next call reuses. It costs the sum of the
// degrees at most, and about the smaller one if they are far apart.
func (g *Graph) Common(i int32, iWay Way, j int32, jWay Way) []Shared {
	x, y := &g.rows[iWay][i].signature, &g.rows[jWay][j].signature
	both := [4]uint64{x[0] & y[0], x[1] & y[1], x[2] & y[2], x[3] & y[3]}
	if both[0]|both[1]|both[2]|both[3] == 0 {
		return nil
	}
	a := &g.common[(2*iWay+jWay)&3]
	if a.version == g.version && a.i == i && a.j == j && a.ways == 4*iWay+jWay {
		return a.shared
	}
	a.version, a.i, a.j, a.ways = g.version, i, j, 4*iWay+jWay
	if g.exact {
		a.shared = g.fromSignatures(a.shared[:0], &both, i, iWay, j, jWay)
	} else {
		a.shared = g.fromLists(a.shared[:0], i, iWay, j, jWay)
	}
	return a.shared
}

// fromSignatures takes one turn of its loop for each bit, and none for empty words,
// which a processor would mispredict.
func (g *Graph) fromSignatures(found []Shared, both *[4]uint64, i int32, iWay Way, j int32, jWay Way) []Shared {
	first, second := g.numbersOf(i, iWay), g.numbersOf(j, jWay)
	for words := nonZero(both[0]) | nonZero(both[1])<<1 | nonZero(both[2])<<2 | nonZero(both[3])<<3; words != 0; {
		word := bits.TrailingZeros64(words) & 3
		v := 64*word + bits.TrailingZeros64(both[word])
		both[word] &= both[word] - 1
		words ^= (1 ^ nonZero(both[word])) << word
		found = append(found, Shared{})
		s := &found[len(found)-1]
		s.Vertex, s.Edges[0], s.Edges[1] = int32(v), first[v], second[v]
	}
	g.Work += 8 * int64(len(found))
	return found
}

func nonZero(x uint64) uint64 { return (x | -x) >> 63 }

// fromLists takes as candidates the neighbours in the shorter row that pass the
// longer one's signature, and then looks for those.
func (g *Graph) fromLists(found []Shared, i int32, iWay Way, j int32, jWay Way) []Shared {
	short, long, end := &g.rows[iWay][i], &g.rows[jWay][j], 0
	if len(short.links) > len(long.links) {
		short, long, end, j, jWay = long, short, 1, i, iWay
	}
	found, kept := slices.Grow(found, len(short.links))[:len(short.links)], 0
	for _, l := range short.links {
		found[kept].Vertex, found[kept].Edges[end] = l.Vertex, l.Edge
		kept += int(long.signature[l.Vertex>>6&3] >> (l.Vertex & 63) & 1)
	}
	g.Work += int64(len(short.links) + 8*kept)
	if found = found[:kept]; len(long.links) > 24*kept {
		for k := range found {
			found[k].Edges[1-end] = g.find(j, jWay, found[k].Vertex)
		}
	} else {
		g.match(found, 1-end, long.links)
	}
	kept = 0
	for k := range found {
		from, to := &found[k], &found[kept]
		to.Vertex, to.Edges[0], to.Edges[1] = from.Vertex, from.Edges[0], from.Edges[1]
		kept += int(1 + from.Edges[1-end]>>31)
	}
	return found[:kept]
}

// match gives candidates their edges at one end, in one pass over a row.
func (g *Graph) match(candidates []Shared, end int, links []Link) {
	marks := g.marks
	for k := range candidates {
		marks[candidates[k].Vertex] = -1
	}
	for _, l := range links {
		marks[l.Vertex] = l.Edge
	}
	for k := range candidates {
		candidates[k].Edges[end] = marks[candidates[k].Vertex]
	}
	g.Work += int64(len(links))
}
