// Package large speeds up the arrays that have an entry for each vertex or edge.
package large

import "unsafe"

const hugePage = 2 << 20

// Make is make([]T, n), but asks the system for huge pages. Such arrays are read
// at random, and with small pages much of the time goes to page faults and to
// misses in the address cache.
func Make[T any](n int) []T {
	size := int(unsafe.Sizeof(*new(T)))
	if n*size < hugePage {
		return make([]T, n)
	}
	// Only whole, aligned huge pages are given, so leave room on both sides.
	s := make([]T, n+2*hugePage/size)
	s = s[int(-uintptr(unsafe.Pointer(&s[0]))%hugePage)/size:]
	adviseHugePages(unsafe.Slice((*byte)(unsafe.Pointer(&s[0])), (n*size+hugePage-1)&^(hugePage-1)))
	return s[:n:n]
}
