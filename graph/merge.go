package graph

import (
	"iter"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/internal/large"
)

// merge sorts raw edges in place, drops loops and merges repeats.
func merge(set *vertexSet, raw []Edge, rawWeights []float64, combine func([]float64) float64, cleanup *Cleanup) (edges []Edge, weights []float64) {
	rows := sortByPair(set, raw, rawWeights)
	cleanup.Loops = len(raw) - len(rows.entries)
	cleanup.Mirrored = len(rows.entries) > 0 && combine == nil
	for pair := range rows.pairs() {
		cleanup.Repeats += max(pair.times[0]-1, 0) + max(pair.times[1]-1, 0)
		bothWays := pair.times[0] > 0 && pair.times[1] > 0
		if bothWays {
			cleanup.BothWays++
		}
		equal := math.Float64bits(pair.weight[0]) == math.Float64bits(pair.weight[1])
		if bothWays && !equal && rawWeights != nil {
			if cleanup.Unequal++; cleanup.Unequal == 1 {
				cleanup.FirstUnequal = pair.Edge
			}
		}
		cleanup.Mirrored = cleanup.Mirrored && bothWays && equal
	}
	edges = raw[:0]
	var listed []float64
	for pair := range rows.pairs() {
		weight := pair.weight[0]
		if combine != nil {
			listed = listed[:0]
			for _, entry := range rows.entries[pair.start:][:pair.times[0]+pair.times[1]] {
				listed = append(listed, rows.weight(entry))
			}
			weight = combine(listed)
		} else if !cleanup.Mirrored {
			weight += pair.weight[1]
		}
		if weight == 0 {
			cleanup.Zeros++
			continue
		}
		if weight != 1 && weights == nil {
			weights = ones(len(edges))
		}
		if edges = append(edges, pair.Edge); weights != nil {
			weights = append(weights, weight)
		}
	}
	return slices.Clip(edges), weights
}

// pairRows holds raw edges by their first end. An entry packs the second end,
// whether the ends were swapped, and the raw position, as 31, 1 and 32 bits.
type pairRows struct {
	end     []int32
	entries []uint64
	weights []float64
}

// listedPair is all that was said of one pair, in each order of its ends.
type listedPair struct {
	Edge
	start  int32 // in the entries
	times  [2]int
	weight [2]float64
}

func sortByPair(set *vertexSet, raw []Edge, weights []float64) pairRows {
	orient := func(e Edge) (Edge, uint64) {
		if set.kind != Directed && e.From > e.To {
			return Edge{e.To, e.From}, 1
		}
		return e, 0
	}
	next := large.Make[int32](set.n + 1)
	for _, e := range raw {
		if e, _ = orient(e); e.From != e.To {
			next[e.From+1]++
		}
	}
	for v := range set.n {
		next[v+1] += next[v]
	}
	entries := large.Make[uint64](int(next[set.n]))
	for i, e := range raw {
		if e, swapped := orient(e); e.From != e.To {
			entries[next[e.From]] = uint64(e.To)<<33 | swapped<<32 | uint64(i)
			next[e.From]++
		}
	}
	rows, start := pairRows{next[:set.n], entries, weights}, int32(0)
	for _, end := range rows.end {
		slices.Sort(entries[start:end])
		start = end
	}
	return rows
}

func (r *pairRows) weight(entry uint64) float64 {
	if r.weights == nil {
		return 1
	}
	return r.weights[uint32(entry)]
}

func (r pairRows) pairs() iter.Seq[*listedPair] {
	return func(yield func(*listedPair) bool) {
		var pair listedPair
		at := int32(0)
		for from, end := range r.end {
			for at < end {
				pair = listedPair{Edge: Edge{int32(from), int32(r.entries[at] >> 33)}, start: at}
				for ; at < end && int32(r.entries[at]>>33) == pair.To; at++ {
					swapped := r.entries[at] >> 32 & 1
					pair.times[swapped]++
					pair.weight[swapped] += r.weight(r.entries[at])
				}
				if !yield(&pair) {
					return
				}
			}
		}
	}
}
