package price

import "math"

// Term-by-term arithmetic, fitted to BenchmarkMultiply and BenchmarkDivide in package arith.
const (
	Locate       = 3    // a product is found in a table, for each word of its key
	CacheMiss    = 40   // a product is found in a dividend that is far larger than the cache
	ArrayLimb    = 1    // a limb of an array of sums is cleared and scanned
	AddQuad      = 1.1  // four neighbouring products are added to an array
	RankProduct  = 4    // a product is marked in a bitmap, and its rank is found
	RankCell     = 1.5  // 64 bits of that are cleared and counted
	RankTerm     = 8    // an index of a term becomes its key, and its sum is cleared
	SortTerm     = 25   // a term of a window is sorted
	MergeRow     = 0.8  // a row is passed in a merge, for each word of its key
	StoreWord    = 2.5  // a word of a result is written
	SearchWord   = 0.7  // a word of a key is passed in a search
	QuotientTerm = 25   // a term of a quotient is found
	BlockTerm    = 10   // a term of a dividend enters a window, and is found to have cancelled
	BlockWord    = 1.2  // the same, for each of its words
	SkipRow      = 40   // a thread finds where a row enters its part of a block
	SurveyRow    = 5    // a row is searched for a key, to estimate a product's length
	PackedSetUp  = 1000 // a product by Kronecker's substitution is set up
	PackedIndex  = 12   // one of its coefficients is packed and unpacked
)

// Products of coefficients, fitted to the same.
const (
	wordProduct    = 1   // a product of words is added, for each limb of the sum
	pairProduct    = 7   // a product of integers of two limbs is added
	integerProduct = 15  // one of longer integers, besides its limbs
	limbProduct    = 0.7 // a product of two limbs
	toomLimb       = 4.5 // a limb in a longer product, over the root of the other length
	transformLimb  = 23  // the same, over its logarithm
)

// Sums of products of long integers, fitted to BenchmarkSum in package dot. Levels and products of spectra
// are priced with AVX-512.
const (
	ChainedProduct  = 15    // a product of a chain is begun
	ChainedLimb     = 0.5   // a limb of a sum or a factor is written for GMP
	SpectraSetUp    = 2e4   // the primes and their tables are prepared
	SpectrumSetUp   = 170   // the transform of a factor or a sum is begun, for each prime
	SpectrumLevel   = 0.135 // a word of it passes a level
	SpectrumBlock   = 450   // a further block of a truncated one is begun
	SpectrumJoin    = 0.3   // a word of the others is folded into that
	SpectrumDigit   = 1.5   // a digit is cut off, or carried, with two primes
	SpectrumGarner  = 3.5   // what a third adds to that
	SpectrumProduct = 0.45  // a word of a product is added
)

// CoefficientProduct returns the price of adding a product of integers of a and b limbs to a sum.
func CoefficientProduct(a, b, sum int) float64 {
	switch max(a, b) {
	case 1:
		return wordProduct * float64(sum)
	case 2:
		return pairProduct
	}
	return integerProduct + IntegerProduct(float64(a), float64(b)) + limbProduct*float64(sum)
}

// IntegerProduct returns the price of a product of integers of a and b limbs: by the school's method,
// by Toom's, or by transforms.
func IntegerProduct(a, b float64) float64 {
	short := min(a, b)
	return max(a, b) * min(limbProduct*short, toomLimb*math.Sqrt(short), transformLimb*math.Log2(short+1))
}

// The recurrence of a power g of f, fitted to BenchmarkPower in package arith.
const (
	RecurrencePair = 60 // a term of f meets one of g
	RecurrenceLimb = 3  // the same, for each limb of the latter
)

// Images modulo x^n − 1, fitted to BenchmarkShapes in package cyclic with AVX2. A plane is the values or the
// slopes of one prime, and a chunk is 50 bits of a key or a coefficient.
const (
	ChannelSetUp = 3e4 // a prime is drawn, and its tables are made
	ImageSetUp   = 3e4 // a binning is drawn
	FoldTerm     = 2.5 // a term's bin is found
	CutChunk     = 0.8 // a chunk is cut from it
	FoldPlane    = 2   // it is added to a plane
	PeelTerm     = 120 // a term of the answer is found and sorted
	PeelPlane    = 40  // the same, for each plane
	DenseTerm    = 80  // the two together, if its bin tells its key
	PeelWord     = 8   // a word of it is copied from list to list
	IndexTerm    = 15  // a key of the dividend goes into an index
	IndexWord    = 2   // the same, for each of its words
	PrimePair    = 0.8 // the remainder theorem takes two of its primes

	// These run on the vector kernels, and are scaled to AVX-512.
	FoldPrime   = 1    // a term is multiplied by its power of α
	ReduceChunk = 0.25 // a chunk is reduced modulo a prime
	ImageBin    = 0.4  // a bin of a plane goes through one level of the three transforms

	// LeastImages is less than any product or quotient takes through images, with all its primes.
	LeastImages = 5e4
)

// ShortRows is how much longer a product takes in the head of a dividend, where rows are cut short.
// Fitted to quotients of powers of 1 + x + y + z + t, and of random operands.
const ShortRows = 1.6

// A division of packed integers, fitted to BenchmarkDivide in package adic.
const (
	NumberField = 3 // an exponent goes into the number of its monomial
	PackLimb    = 3 // a limb of a coefficient is packed or unpacked
)

// A spot check, fitted to BenchmarkSpotProduct in package verify.
const (
	SpotSetUp = 1e4 // the point is drawn, and its tables are made
	SpotTerm  = 11  // a term is evaluated
	SpotWord  = 1   // the same, for each of its words
)
