package price

// The look-up of a product's keys, fitted to BenchmarkShapes in package cyclic.
const (
	SumsetPair = 3  // the sum of the residues of two keys is tried
	SumsetTerm = 60 // it is listed, and looked up
)
