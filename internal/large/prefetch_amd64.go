//go:build !noasm

package large

// PrefetchRows starts to load some rows of a sparse matrix into the cache, and
// does not wait for them. Row r begins at entries[start[r]]. It also starts on the
// places in start that the rows in later will need.
//
//go:noescape
func PrefetchRows(entries, start, rows, later []int32)
