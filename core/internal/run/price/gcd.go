package price

// An image of a gcd, for each prime. Fitted to BenchmarkShapes in package gcd.
const (
	GCDFold    = 14  // a term of an operand goes into its table
	GCDCell    = 25  // a cell of an operand's table is transformed, and one of a target is read
	GCDProduct = 0.3 // a point, for the square of the slices of both operands
)

// A whole gcd with short coefficients, roughly. These choose no method: they tell a host what to expect.
const (
	GCDSetUp = 3e5
	GCDTerm  = 200 // a term of an operand
)
