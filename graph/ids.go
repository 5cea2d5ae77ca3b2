package graph

import (
	"hash/maphash"
	"math/bits"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/internal/large"
)

// idTable numbers vertex ids as they are first seen. Unlike a map, it tells where an
// id will be, so that an idQueue can make the cache misses of its look-ups overlap.
type idTable struct {
	keys  []uint64 // by vertex: a whole number plus 1, or textKey plus a position in texts
	texts []string
	slots []idSlot // open addressing, at most half full
}

const textKey = 1 << 63

type idSlot struct {
	key    uint64 // from slotKey; 0 marks a free slot
	vertex int32
	text   int32 // a position in texts
}

// textSeed settles only where a text is kept, and so no result.
var textSeed = maphash.MakeSeed()

// slotKey gives a whole number plus 1, or textKey plus a hash, which other texts may share.
func slotKey(id string) uint64 {
	if number, ok := wholeNumber(id); ok {
		return number + 1
	}
	return textKey | maphash.String(textSeed, id)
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

// vertex returns the number of an id that has this key, and adds it if it is new.
func (t *idTable) vertex(key uint64, id string) int32 {
	if 2*len(t.keys) >= len(t.slots) {
		t.grow()
	}
	at := t.find(key, t.home(key))
	for t.slots[at].key >= textKey && t.texts[t.slots[at].text] != id {
		at = t.find(key, at+1)
	}
	slot := &t.slots[at]
	if slot.key == 0 {
		if slot.key = key; key >= textKey {
			slot.text, key = int32(len(t.texts)), textKey+uint64(len(t.texts))
			t.texts = append(withRoom(t.texts, 1), strings.Clone(id))
		}
		slot.vertex = t.add(key)
	}
	return slot.vertex
}

func (t *idTable) add(key uint64) int32 {
	t.keys = append(withRoom(t.keys, 1), key)
	return int32(len(t.keys) - 1)
}

func (t *idTable) id(v int32) string {
	if key := t.keys[v]; key < textKey {
		return strconv.FormatUint(key-1, 10)
	}
	return t.texts[t.keys[v]-textKey]
}

// home keeps the order of the hashes, so that growing writes the table from start to end.
func (t *idTable) home(key uint64) uint32 {
	high, low := bits.Mul64(key, 0x9e3779b97f4a7c15)
	at, _ := bits.Mul64((high^low)*0xd6e8feb86659fd93, uint64(len(t.slots)))
	return uint32(at)
}

// find returns the first slot, from a position on, that has the key or is free.
func (t *idTable) find(key uint64, at uint32) uint32 {
	for ; ; at++ {
		if at &= uint32(len(t.slots) - 1); t.slots[at].key == key || t.slots[at].key == 0 {
			return at
		}
	}
}

func (t *idTable) grow() {
	old := t.slots
	t.slots = large.Make[idSlot](max(64, 2*len(old)))
	for _, slot := range old {
		if slot.key != 0 {
			t.slots[t.find(0, t.home(slot.key))] = slot
		}
	}
}
