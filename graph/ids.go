package graph

import (
	"math/bits"
	"strings"
)

// idTable numbers vertex ids as they are first seen. Large files mostly have
// whole numbers as ids, which get a table of their own: it is several times as
// fast as a map of strings.
type idTable struct {
	ids     []string
	texts   map[string]int32
	numbers []numberSlot // open addressing, at most half full
}

type numberSlot struct {
	key    uint64 // the number plus 1; 0 marks a free slot
	vertex int32
}

// wholeNumber parses digits with no sign and no leading zero, so that a number
// stands for exactly one id.
func wholeNumber(id string) (uint64, bool) {
	if id == "" || len(id) > 19 || (id[0] == '0' && len(id) > 1) {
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
	number, ok := wholeNumber(id)
	if !ok {
		v, known := t.texts[id]
		if !known {
			if t.texts == nil {
				t.texts = map[string]int32{}
			}
			v = t.add(id)
			t.texts[t.ids[v]] = v
		}
		return v
	}
	if 2*(len(t.ids)-len(t.texts)) >= len(t.numbers) {
		t.grow()
	}
	slot := t.slot(number + 1)
	if slot.key == 0 {
		*slot = numberSlot{number + 1, t.add(id)}
	}
	return slot.vertex
}

func (t *idTable) add(id string) int32 {
	t.ids = append(t.ids, strings.Clone(id))
	return int32(len(t.ids) - 1)
}

func (t *idTable) slot(key uint64) *numberSlot {
	high, low := bits.Mul64(key, 0x9e3779b97f4a7c15)
	mask := uint64(len(t.numbers) - 1)
	for at := high ^ low ^ low>>32; ; at++ {
		if slot := &t.numbers[at&mask]; slot.key == key || slot.key == 0 {
			return slot
		}
	}
}

func (t *idTable) grow() {
	old := t.numbers
	t.numbers = make([]numberSlot, max(64, 2*len(old)))
	for _, slot := range old {
		if slot.key != 0 {
			*t.slot(slot.key) = slot
		}
	}
}
