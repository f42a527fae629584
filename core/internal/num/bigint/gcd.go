package bigint

// GCD returns the greatest common divisor of two integers, in new memory.
func GCD(a, b *Int) *Int {
	if len(a.Limbs()) > 1 || len(b.Limbs()) > 1 {
		return new(Int).GCD(nil, nil, a, b)
	}
	return new(Int).SetUint64(WordGCD(a.Uint64(), b.Uint64()))
}

// WordGCD is Euclid's algorithm on words.
func WordGCD(a, b uint64) uint64 {
	for b != 0 {
		a, b = b, a%b
	}
	return a
}
