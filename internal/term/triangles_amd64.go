//go:build !noasm

package term

// enter is [enterGo], eight entries at a time. Between records it starts to load those in ahead, so that
// the waits for memory overlap the work.
//
//go:noescape
func enter(cells []uint32, marks []uint8, records, ahead []uint32, middle uint32) uint32
