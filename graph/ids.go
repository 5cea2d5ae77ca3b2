package graph

import (
	"math/bits"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/internal/large"
)

// idTable numbers vertex ids as they are first seen. Large files mostly have whole
// numbers as ids, which get a table of their own. It holds no pointers, and its
// look-ups can be batched so that their cache misses overlap.
type idTable struct {
	keys    []uint64 // by vertex
	texts   []string
	byText  map[string]int32
	numbers []numberSlot // open addressing, at most half full
	touched uint64       // keeps the loads in appendEdges from being compiled away
}

// A key is a whole number plus 1, or textKey plus a position in texts.
const textKey = 1 << 63

type numberSlot struct {
	key    uint64 // 0 marks a free slot
	vertex int32
}

// wholeNumber parses digits with no sign and no leading zero, so that a number
// stands for exactly one id.
func wholeNumber(id string) (uint64, bool) {
	if id == "" || len(id) > 18 || (id[0] == '0' && len(id) > 1) {
		return 0, false
	}
	var number uint64
	for i := range len(id) {
		digit := id[i] - '0'
		if digit > 9 {
			return 0, false
		}
		number = number*10 + uint64(digit)
	}
	return number, true
}

func (t *idTable) vertex(id string) int32 {
	if number, ok := wholeNumber(id); ok {
		return t.vertexOfNumber(number + 1)
	}
	v, known := t.byText[id]
	if !known {
		if t.byText == nil {
			t.byText = map[string]int32{}
		}
		id = strings.Clone(id)
		v, t.texts = t.add(textKey+uint64(len(t.texts))), append(t.texts, id)
		t.byText[id] = v
	}
	return v
}

func (t *idTable) vertexOfNumber(key uint64) int32 {
	if 2*(len(t.keys)-len(t.texts)) >= len(t.numbers) {
		t.grow()
	}
	slot := t.slot(key)
	if slot.key == 0 {
		*slot = numberSlot{key, t.add(key)}
	}
	return slot.vertex
}

// appendEdges looks up the keys of whole numbers, two for each edge.
func (t *idTable) appendEdges(edges []Edge, keys []uint64) []Edge {
	var sum uint64
	for i := 0; i < len(keys) && t.numbers != nil; i++ {
		sum += t.numbers[t.home(keys[i])].key
	}
	t.touched = sum
	for ; len(keys) >= 2; keys = keys[2:] {
		edges = append(edges, Edge{t.vertexOfNumber(keys[0]), t.vertexOfNumber(keys[1])})
	}
	return edges
}

func (t *idTable) add(key uint64) int32 {
	t.keys = append(t.keys, key)
	return int32(len(t.keys) - 1)
}

func (t *idTable) id(v int32) string {
	if key := t.keys[v]; key < textKey {
		return strconv.FormatUint(key-1, 10)
	}
	return t.texts[t.keys[v]-textKey]
}

// home keeps the order of the hashes, so that growing writes the table from start to end.
func (t *idTable) home(key uint64) int {
	high, low := bits.Mul64(key, 0x9e3779b97f4a7c15)
	at, _ := bits.Mul64((high^low)*0xd6e8feb86659fd93, uint64(len(t.numbers)))
	return int(at)
}

func (t *idTable) slot(key uint64) *numberSlot {
	for at := t.home(key); ; at++ {
		if slot := &t.numbers[at&(len(t.numbers)-1)]; slot.key == key || slot.key == 0 {
			return slot
		}
	}
}

func (t *idTable) grow() {
	old := t.numbers
	t.numbers = large.Make[numberSlot](max(64, 2*len(old)))
	for _, slot := range old {
		if slot.key != 0 {
			*t.slot(slot.key) = slot
		}
	}
}
