//go:build !amd64 || noasm

package term

func enter(cells []uint32, marks []uint8, records, _ []uint32, middle uint32) uint32 {
	return enterGo(cells, marks, records, middle)
}
