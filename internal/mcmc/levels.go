package mcmc

import (
	"cmp"
	"math"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/random"
)

// levels gives a share of the births to the pairs that agree in one attribute, which has too many
// levels for the table of classes. Without that, a birth would seldom fall within a small group.
type levels struct {
	levelShare float64
	byLevel    []int32    // the vertices
	spans      [][2]int32 // by vertex, where its level starts in byLevel, and its size
	eitherWay  float64    // 2 if a pair comes in either order
}

// findLevels takes the covariate whose levels hold the greatest share of the edges, as if it were the only one.
func (d *independent) findLevels() {
	n := int32(d.Vertices.Len())
	for k := range d.loose {
		u := &d.loose[k]
		if u.Mutual || d.Vertices.Kind() == graph.Bipartite {
			continue
		}
		l := newLevels(u.Keys, d.Vertices.Kind())
		var within, anywhere float64
		s := random.New(0, 0, 0)
		for range 1000 {
			i, j := l.birthInLevel(&s)
			if i != j {
				within += float64(l.spans[i][1]) * math.Exp(min(d.covariate(u, i, j, false), 100))
			}
			if j, _ = s.Below(int(n)); u.Keys[i] != u.Keys[j] {
				anywhere += float64(n) * math.Exp(min(d.covariate(u, i, j, false), 100))
			}
		}
		if l.levelShare = min(within/(within+anywhere+1e-300), 0.9); l.levelShare > max(d.levelShare, 0.02) {
			d.levels = l
		}
	}
}

func newLevels(keys []float64, kind graph.Kind) levels {
	l := levels{byLevel: make([]int32, len(keys)), spans: make([][2]int32, len(keys)), eitherWay: 1}
	if kind == graph.Undirected {
		l.eitherWay = 2
	}
	for v := range l.byLevel {
		l.byLevel[v] = int32(v)
	}
	slices.SortFunc(l.byLevel, func(a, b int32) int { return cmp.Or(cmp.Compare(keys[a], keys[b]), cmp.Compare(a, b)) })
	for from, to := 0, 1; to <= len(keys); to++ {
		if to == len(keys) || keys[l.byLevel[to]] != keys[l.byLevel[from]] {
			for _, v := range l.byLevel[from:to] {
				l.spans[v] = [2]int32{int32(from), int32(to - from)}
			}
			from = to
		}
	}
	return l
}

// birthInLevel draws any vertex, and then any of its level.
func (l *levels) birthInLevel(s *random.Source) (i, j int32) {
	i, _ = s.Below(len(l.spans))
	at, _ := s.Below(int(l.spans[i][1]))
	return i, l.byLevel[l.spans[i][0]+at]
}

func (l *levels) chanceInLevel(i, j int32) float64 {
	if l.spans[i] != l.spans[j] {
		return 0
	}
	return l.eitherWay / (float64(len(l.spans)) * float64(l.spans[i][1]))
}
