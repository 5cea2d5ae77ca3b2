package graph

import (
	"iter"

	"github.com/gibbsnet/gibbs/internal/large"
)

const blockLength = 1 << 18

// blockList grows without copying. A slice would allocate three times its final size, or more.
type blockList[T any] struct {
	blocks [][]T // all but the last are full
	length int
}

func (l *blockList[T]) add(item T) {
	if l.length%blockLength == 0 { // The first block starts empty, since most graphs are small.
		l.blocks = append(l.blocks, large.Make[T](min(l.length, blockLength))[:0])
	}
	last := &l.blocks[len(l.blocks)-1]
	*last = append(*last, item)
	l.length++
}

func (l *blockList[T]) at(i uint32) T { return l.blocks[i/blockLength][i%blockLength] }

func (l *blockList[T]) all() iter.Seq2[int, *T] {
	return func(yield func(int, *T) bool) {
		for k, block := range l.blocks {
			for i := range block {
				if !yield(k*blockLength+i, &block[i]) {
					return
				}
			}
		}
	}
}
