//go:build !amd64 || noasm

package large

// PrefetchRows is a hint to the cache, which this build cannot give.
func PrefetchRows(_, _, _, _ []int32) {}
