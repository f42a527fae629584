package price

// A bit of a key when a product is verified: at a point of the field with q² elements, and at a point
// modulo a prime of two limbs. The unit is a bit at a point modulo a word prime q. They are fitted to
// BenchmarkProduct in package verify, whose tests change them to force each kind of point.
var QuadraticPoint, WidePoint = 2.2, 6.5

const (
	// WideLimbsExponent is the power of its limbs with which the price of a wide point grows.
	WideLimbsExponent = 2.5
	// ReducedKeyBit is the least price of a bit of a long key at a wide point, beside that of a short
	// key. Reducing it modulo the point's order is cheaper than looking it up.
	ReducedKeyBit = 0.25
)

// The whole verification of a product, at word points and at wide ones. Fitted to the same.
const (
	CheckSetUp  = 4e4 // the points are drawn, and their tables are made
	CheckKeyBit = 0.2 // a bit of a key
	CheckLimb   = 2   // a limb of a coefficient

	WideCheckSetUp  = 2.5e5
	WideCheckTerm   = 200
	WideCheckKeyBit = 0.2
	WideCheckLimb   = 8
)
