package mcmc

import (
	"github.com/gibbsnet/gibbs/graph"
	"github.com/gibbsnet/gibbs/internal/large"
	"github.com/gibbsnet/gibbs/internal/packed"
)

// ahead holds random choices that were drawn before their turn, since they do not depend on the graph.
// In a large graph, what they will read is then fetched for many at once, and not waited for one by one.
type ahead struct {
	births                [batch]graph.Edge
	picks                 [batch]pick
	birthsLeft, picksLeft int
	isLarge               bool
}

// pick is a slot, and the choices that go with any edge in it.
type pick struct {
	slot        int32
	flip        int32 // 0, or −1 to start from the edge's head
	way, onward uint32
}

// propose looks at any slot. If that has an edge, it closes a 2-path from there, or returns the
// edge. Otherwise it draws from the linear terms. Two equal vertices are no proposal.
func (s *scan) propose() (i, j int32) {
	var p *pick
	var e graph.Edge
	if s.law.wedge+s.law.reply > 0 {
		if s.picksLeft == 0 {
			s.drawPicks()
		}
		p = &s.picks[-s.picksLeft&(batch-1)]
		s.picksLeft--
		e = s.slots[p.slot].Edge
	}
	switch {
	case e.From == e.To:
		if s.birthsLeft == 0 {
			s.drawBirths()
		}
		e = s.births[-s.birthsLeft&(batch-1)]
		s.birthsLeft--
	case float64(p.way) < 0x1p32*s.law.reply:
		e.From, e.To = e.To, e.From
	default:
		from, place := s.onward(e, p)
		e.From, e.To = from, s.Cells[place]
	}
	if !s.directed {
		return min(e.From, e.To), max(e.From, e.To)
	}
	return e.From, e.To
}

// onward follows an edge from one end, and returns that end and the place of any other neighbour
// of the far one. With no other, it goes back.
func (s *scan) onward(e graph.Edge, p *pick) (from, place int32) {
	swap := (e.From ^ e.To) & p.flip
	middle := &s.Heads[e.To^swap]
	last := s.Place(middle, middle.Size-1)
	if from, place = e.From^swap, s.Place(middle, int32(uint64(p.onward)*uint64(middle.Size-1)>>32)); s.Cells[place] == from {
		place = last
	}
	return from, place
}

func (s *scan) drawPicks() {
	for k := range s.picks {
		p, bits := &s.picks[k], s.random.Uint64()
		slot, rest := s.random.Below(len(s.slots) - 1)
		p.slot, p.flip, p.way, p.onward = slot+1, -int32(rest>>63), uint32(bits), uint32(bits>>32)
	}
	if s.picksLeft = batch; !s.isLarge {
		return
	}
	var slots [batch]int32
	var edges [batch]graph.Edge
	var picks [batch]*pick
	for k := range s.picks {
		slots[k] = s.picks[k].slot
	}
	large.Prefetch(s.slots, slots[:])
	full := 0
	for k, slot := range slots {
		edges[full], picks[full] = s.slots[slot].Edge, &s.picks[k]
		full += int(min(edges[full].From^edges[full].To, 1))
	}
	s.fetch(edges[:full])
	for k, e := range edges[:full] {
		var place int32
		edges[k].From, place = s.onward(e, picks[k])
		edges[k].To, slots[k] = s.Cells[place], s.Cells[place+packed.Lanes]
	}
	large.Prefetch(s.slots, slots[:full])
	s.fetch(edges[:full])
}

func (s *scan) drawBirths() {
	s.law.births(&s.random, &s.births)
	if s.birthsLeft = batch; s.isLarge {
		s.fetch(s.births[:])
	}
}

func (s *scan) fetchDeaths() {
	var edges [batch]graph.Edge
	full := 0
	for _, e := range s.slots[s.next+1:][:batch] {
		edges[full] = e.Edge
		full += int(min(e.From^e.To, 1))
	}
	s.fetch(edges[:full])
}

// fetch brings into the cache what is kept of some edges' ends.
func (s *scan) fetch(edges []graph.Edge) {
	var all [2 * batch]int32
	for k, e := range edges {
		all[2*k], all[2*k+1] = e.From, e.To
	}
	ends := all[:2*len(edges)]
	if s.Prefetch(ends); !s.law.byClass {
		s.law.prefetch(ends)
	}
}
