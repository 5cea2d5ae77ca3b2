package work

// Stream returns the two words that seed the random stream of one task of one
// draw. Each word is a chain of SplitMix64 steps, so that near seeds and near
// numbers give unrelated streams.
func Stream(seed uint64, draw, task int) (uint64, uint64) {
	first := mix(mix(seed) + uint64(draw))
	return first, mix(first + uint64(task))
}

// mix is the output of SplitMix64 that follows a state.
func mix(x uint64) uint64 {
	x += 0x9e3779b97f4a7c15
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
