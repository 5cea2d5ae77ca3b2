package term

import (
	"math/bits"

	"github.com/gibbsnet/gibbs/graph"
)

// Histogram is a distribution over a graph by which a model's fit is judged.
type Histogram struct {
	Name string
	// Things are what it counts, and Measure what it counts them by.
	Things, Measure string
	// Counts returns how many things have each value, from 0.
	Counts func(*View) []float64
}

// Unreachable is the place, among distances, of the pairs that no path joins.
const Unreachable = 0

// Histograms returns those that suit a kind of graph. Distances are measured from some sources.
func Histograms(kind graph.Kind, sources []int32) []Histogram {
	degrees := func(name, things, measure string, at ends) Histogram {
		return Histogram{name, things, measure, func(v *View) (counts []float64) {
			from, to := at.vertices(v.Graph).span(v.Graph)
			for _, degree := range v.degrees(at)[from:to] {
				tally(&counts, int(degree), 1)
			}
			return counts
		}}
	}
	dyadwise := func(name string, s scope) Histogram {
		return Histogram{name, s.noun, "shared partners", func(v *View) []float64 { return v.dyadPartners(partnerTypes["OTP"], s.among) }}
	}
	edgewise := Histogram{"esp", "edges", "shared partners", func(v *View) []float64 { return v.edgePartners(partnerTypes["OTP"]) }}
	distance := Histogram{"distance", "pairs", "distance", func(v *View) []float64 { return v.distances(sources) }}
	switch kind {
	case graph.Directed:
		return []Histogram{degrees("odegree", "vertices", "out-degree", tailEnd), degrees("idegree", "vertices", "in-degree", headEnd), edgewise, distance}
	case graph.Bipartite:
		return []Histogram{degrees("b1degree", "vertices of side 1", "degree", tailEnd), degrees("b2degree", "vertices of side 2", "degree", headEnd),
			dyadwise("b1dsp", onSide1), dyadwise("b2dsp", onSide2), distance}
	default:
		return []Histogram{degrees("degree", "vertices", "degree", bothEnds), edgewise, distance}
	}
}

// distances searches from 64 sources at once, a bit for each, and scales the counts up to all pairs.
func (v *View) distances(sources []int32) (counts []float64) {
	g, n := v.adjacency(), v.Len()
	each := v.Pairs() / (float64(len(sources)) * float64(n-1))
	if v.Kind() == graph.Bipartite { // Pairs on one side have a distance too.
		each = float64(n) / float64(2*len(sources))
	}
	seen, fresh, arriving := make([]uint64, n), make([]uint64, n), make([]uint64, n)
	var front, next []int32
	reached := map[int]int{Unreachable: len(sources) * (n - 1)}
	for ; len(sources) > 0; sources = sources[min(64, len(sources)):] {
		clear(seen)
		front = append(front[:0], sources[:min(64, len(sources))]...)
		for bit, source := range front {
			seen[source], fresh[source] = 1<<bit, 1<<bit
		}
		for distance := 1; len(front) > 0; distance++ {
			next = next[:0]
			for _, u := range front {
				for _, l := range g.Links(u, Out) {
					if news := fresh[u] &^ seen[l.Vertex]; news != 0 {
						if arriving[l.Vertex] == 0 {
							next = append(next, l.Vertex)
						}
						arriving[l.Vertex] |= news
					}
				}
			}
			found := 0
			for _, u := range next {
				found += bits.OnesCount64(arriving[u])
				seen[u], fresh[u], arriving[u] = seen[u]|arriving[u], arriving[u], 0
			}
			if front, next = next, front; found > 0 {
				reached[distance] += found
				reached[Unreachable] -= found
			}
		}
	}
	for distance, pairs := range reached {
		tally(&counts, distance, each*float64(pairs))
	}
	return counts
}
