package graph

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/gibbsnet/gibbs/internal/large"
)

// arrange puts the vertices in their final order, and returns each one's new number.
func (b *Builder) arrange(kind Kind, prefixSides bool) (*vertexSet, []int32) {
	n := len(b.table.keys)
	sides := atLeast(b.sides, n)
	set := &vertexSet{kind: kind, n: n, side1: bytes.Count(sides, []byte{1}), ids: make([]string, n)}
	var ids []string
	if len(b.table.texts) > 0 {
		ids = b.IDs()
	}
	number, nextOnSide := large.Make[int32](n), [3]int32{2: int32(set.side1)}
	var text strings.Builder // Numbers share a few long strings, which spares the collector.
	var digits [20]byte
	for k, e := range b.sortVertices(ids) {
		side := sides[e.vertex]
		v := nextOnSide[side]
		nextOnSide[side]++
		if number[e.vertex] = v; ids != nil {
			set.ids[v] = ids[e.vertex]
		} else {
			if text.Cap()-text.Len() < len(digits) {
				text.Reset()
				text.Grow(len(digits) * min(n-k, 1<<12))
			}
			from := text.Len()
			text.Write(strconv.AppendUint(digits[:0], e.key-1, 10))
			set.ids[v] = text.String()[from:]
		}
		if prefixSides {
			set.ids[v] = fmt.Sprintf("%d:%s", side, set.ids[v])
		}
	}
	for _, column := range b.attributes {
		values := make([]string, n)
		for v, value := range column.Values {
			values[number[v]] = value
		}
		set.attributes = append(set.attributes, Attribute{column.Name, values})
	}
	return set, number
}

// sortVertices orders them whatever their side. The ids are nil when all are whole numbers.
// It takes the id table's slots for its room, so no id can be looked up afterwards.
func (b *Builder) sortVertices(ids []string) []idSlot {
	n := len(b.table.keys)
	room := atLeast(b.table.slots, 2*n)
	b.table.slots = nil
	order, spare := room[:n], room[n:2*n]
	for v, key := range b.table.keys {
		if ids != nil {
			var start [8]byte // It settles most comparisons without a visit to the id.
			copy(start[:], ids[v])
			key = textKey | binary.BigEndian.Uint64(start[:])>>1
		}
		order[v] = idSlot{key: key, vertex: int32(v)}
	}
	if ids == nil {
		return sortByKey(order, spare)
	}
	for rank, v := range slices.Backward(b.listed) {
		order[v].key = uint64(rank)
	}
	order = sortByKey(order, spare)
	for start, end := 0, 0; start < n; start = end {
		for end < n && order[end].key == order[start].key {
			end++
		}
		slices.SortFunc(order[start:end], func(x, y idSlot) int { return strings.Compare(ids[x.vertex], ids[y.vertex]) })
	}
	return order
}

// sortByKey is a radix sort. It returns the one of its two slices that has the result.
func sortByKey(slots, spare []idSlot) []idSlot {
	var varying uint64
	for _, slot := range slots {
		varying |= slot.key ^ slots[0].key
	}
	for shift := 0; shift < 64; shift += 8 {
		if byte(varying>>shift) == 0 {
			continue
		}
		var next [256]int
		for _, slot := range slots {
			next[byte(slot.key>>shift)]++
		}
		start := 0
		for digit, count := range &next {
			next[digit], start = start, start+count
		}
		for _, slot := range slots {
			digit := byte(slot.key >> shift)
			spare[next[digit]] = slot
			next[digit]++
		}
		slots, spare = spare, slots
	}
	return slots
}
