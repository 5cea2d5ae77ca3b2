package large

import "unsafe"

// Prefetch starts to load some entries, and does not wait for them. It asks for the second-level cache,
// which can have more loads under way than the first.
func Prefetch[T any, I int32 | uint32](entries []T, at []I) {
	prefetchEntries(unsafe.Pointer(unsafe.SliceData(entries)), unsafe.Sizeof(*new(T)), unsafe.Slice((*uint32)(unsafe.Pointer(unsafe.SliceData(at))), len(at)))
}
