package toggle

import (
	"encoding/binary"
	"math"
)

// Index numbers distinct vectors from 0.
type Index struct {
	numbers map[string]int
	key     []byte
}

// Number returns that of a vector, which is new if it equals the count so far.
func (x *Index) Number(entries []Entry) int {
	x.key = x.key[:0]
	for _, e := range entries {
		x.key = binary.LittleEndian.AppendUint32(x.key, uint32(e.Param))
		x.key = appendRounded(x.key, e.Value, 8)
	}
	return x.numberOfKey()
}

// NumberWhole is [Index.Number] for a vector that lists its zeros too, and whose entries are sums over
// a whole graph, which round worse. An index takes vectors of only one form.
func (x *Index) NumberWhole(values []float64) int {
	x.key = x.key[:0]
	for _, value := range values {
		x.key = appendRounded(x.key, value+0, 10) // Adding 0 turns −0 into 0.
	}
	return x.numberOfKey()
}

// appendRounded leaves out some last bits, since sums in another order round differently.
func appendRounded(key []byte, value float64, bits int) []byte {
	return binary.LittleEndian.AppendUint64(key, (math.Float64bits(value)+1<<(bits-1))>>bits)
}

func (x *Index) numberOfKey() int {
	number, ok := x.numbers[string(x.key)]
	if !ok {
		if x.numbers == nil {
			x.numbers = map[string]int{}
		}
		number = len(x.numbers)
		x.numbers[string(x.key)] = number
	}
	return number
}
