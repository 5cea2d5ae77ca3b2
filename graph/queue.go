package graph

import (
	"runtime"

	"github.com/gibbsnet/gibbs/internal/large"
)

// A processor drops prefetches that come in a long burst, so a queue asks for its slots in groups.
const (
	queueLength = 512
	queueGroup  = 16
)

// idQueue holds back the ends of some edges, while their slots in an idTable are on the way from memory.
type idQueue struct {
	ids     []string
	keys    []uint64 // from slotKey
	hasText bool
}

func (q *idQueue) add(t *idTable, from, to string) {
	first, second := slotKey(from), slotKey(to)
	q.ids, q.keys = append(q.ids, from, to), append(q.keys, first, second)
	q.hasText = q.hasText || first|second >= textKey
	if len(q.keys)%queueGroup == 0 && t.slots != nil {
		var homes [queueGroup]uint32
		for i, key := range q.keys[len(q.keys)-queueGroup:] {
			homes[i] = t.home(key)
		}
		large.Prefetch(t.slots, homes[:])
	}
}

// moveTo appends the queue's edges to others, and empties it.
func (q *idQueue) moveTo(edges *blockList[Edge], t *idTable) {
	if q.hasText && t.texts != nil {
		q.loadTexts(t)
	}
	for i := 0; i < len(q.ids); i += 2 {
		edges.add(Edge{t.vertex(q.keys[i], q.ids[i]), t.vertex(q.keys[i+1], q.ids[i+1])})
	}
	*q = idQueue{ids: q.ids[:0], keys: q.keys[:0]}
}

// loadTexts touches the texts that the ids will be compared with. Its second loop has
// no branch that is hard to predict, so the cache misses overlap.
func (q *idQueue) loadTexts(t *idTable) {
	var positions [queueLength]int32
	for i, key := range q.keys {
		positions[i] = t.slots[t.find(key, t.home(key))].text
	}
	var sum byte
	for _, at := range positions[:len(q.keys)] {
		if text := t.texts[at]; text != "" {
			sum += text[0]
		}
	}
	runtime.KeepAlive(sum)
}
