package splitmix

const gamma = 0x9e3779b97f4a7c15

// Hash returns the first number of a seed's sequence. It is a bijection, in which every bit depends on every other.
func Hash(seed uint64) uint64 {
	x := seed + gamma
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}

// At returns the number at any place of that sequence.
func At(seed, place uint64) uint64 { return Hash(seed + place*gamma) }
