package price

// The look-up of a product's keys, fitted to BenchmarkShapes in package cyclic.
const (
	SumsetPair = 3  // the sum of the residues of two keys is tried
	SumsetTerm = 60 // it is listed, and looked up
)

// CarryDigit is the price of a digit of a product in a division of packed integers: it is taken to its
// residues and back. Fitted to BenchmarkDivide in package adic.
const CarryDigit = 6

// Images over the integers, fitted to BenchmarkShapes in package cyclic.
const (
	KnownTerm = 400 // a term of a known support is given its image, and its bins are set up
	KnownLimb = 1.5 // a limb is added to a bin, or subtracted
)
