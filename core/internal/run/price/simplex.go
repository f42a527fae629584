package price

// A product by values on a simplex, fitted to BenchmarkMultiply in package simplex with AVX2.
const (
	SimplexSetUp = 1.5e4 // the shapes are measured, and the grids begun
	SimplexPrime = 5e3   // the steps of a prime are begun
	SimplexEntry = 3     // an entry of their matrices
	SimplexList  = 5     // a monomial is listed on the lines of an axis
	SimplexMove  = 2     // a residue is taken from its line, and put back
	SimplexRead  = 6     // a residue goes into its coefficient

	// These are for a pair of monomials on a line. They run on the vector kernels, and are scaled to AVX-512.
	SimplexSum     = 0.15
	SimplexProduct = 0.4
)
