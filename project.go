package gibbs

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"

	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/pairs"
)

// Project finds the pairs on side 1 or 2 of a two-mode network that share more neighbours than
// the model explains (Saracco et al. 2017). A p-value is an exact Poisson-binomial tail, and the
// correction allows for all pairs of that side. Pairs that share nothing are never visited.
func (e *Ensemble) Project(ctx context.Context, side int, screen Screen) (*Validation, error) {
	g := e.space.Graph
	if g.Kind() != graph.Bipartite {
		return nil, errors.New("only a two-mode network has sides to project on; if this is one, give --bipartite")
	} else if side != 1 && side != 2 {
		return nil, fmt.Errorf("there is no side %d; choose 1 or 2", side)
	}
	if err := cmp.Or(screen.settle(), e.needPairLaws("project")); err != nil {
		return nil, err
	}
	from, to, run := 0, g.Side1(), screen.runner(ctx)
	if side == 2 {
		from, to = to, g.Len()
	}
	overlaps, err := e.independent.Overlaps(run, e.network, side, screen.Alpha)
	if err != nil {
		return nil, err
	}
	v := &Validation{Tested: float64(to-from) * float64(to-from-1) / 2, Candidates: overlaps.Sharing, SmallestP: overlaps.SmallestP}
	groups := make([]alike, len(overlaps.Groups))
	for k, group := range overlaps.Groups {
		groups[k] = alike{group.P, group.Pairs}
	}
	adjusted, threshold, err := screen.correct(groups, v.Tested)
	if err != nil {
		return nil, err
	}
	found, err := overlaps.Pairs(run, threshold)
	if err != nil {
		return nil, err
	}
	slices.SortFunc(found, func(a, b pairs.SharedPair) int { return cmp.Or(cmp.Compare(a.From, b.From), cmp.Compare(a.To, b.To)) })
	vertices, number, err := copyVertices(g, from, to, graph.Undirected)
	if err != nil {
		return nil, err
	}
	edges, links := make([]graph.Edge, len(found)), make([]Link, len(found))
	for k, pair := range found {
		group, i, j := overlaps.Groups[pair.Group], number[int(pair.From)-from], number[int(pair.To)-from]
		edges[k] = graph.Edge{From: min(i, j), To: max(i, j)}
		links[k] = Link{vertices.ID(int(i)), vertices.ID(int(j)), float64(group.Shared), group.Mean, group.P, adjusted[pair.Group]}
	}
	v.keep(vertices, edges, links)
	return v, nil
}

// copyVertices makes a graph of a range of vertices, with their attributes and any more, and gives each one's new number.
func copyVertices(g *graph.Graph, from, to int, kind graph.Kind, more ...graph.Attribute) (*graph.Graph, []int32, error) {
	var b graph.Builder
	for v := from; v < to; v++ {
		if b.AddVertex(g.ID(v)); kind == graph.Bipartite {
			b.SetSide(g.ID(v), 1+min(1, v/g.Side1()))
		}
		for _, column := range slices.Concat(g.Attributes(), more) {
			b.SetAttribute(g.ID(v), column.Name, column.Values[v])
		}
	}
	vertices, _, err := b.Build(kind)
	number := make([]int32, to-from)
	for v := from; v < to && err == nil; v++ {
		at, _ := vertices.Vertex(g.ID(v))
		number[v-from] = int32(at)
	}
	return vertices, number, err
}
