package main

import (
	"context"
	"errors"
	"fmt"
	"math/big"
	"math/rand/v2"
	"slices"
	"strconv"

	"lacunary/core"
)

// An operation is a kind of case, with its share of all cases.
type operation struct {
	name   string
	weight int
	run    func(*trial)
}

// An operation is added by a line in one of these lists, and a method of trial. Small cases are held
// against a model, and mid-size ones against a grid.
var smallOperations = []operation{
	{"add and compare", 5, (*trial).sums},
	{"evaluate", 5, (*trial).evaluation},
	{"print and parse", 5, (*trial).printing},
	{"multiply", 20, (*trial).product},
	{"power", 5, (*trial).power},
	{"divide", 25, (*trial).quotient},
	{"divide with a rest", 15, (*trial).remainder},
	{"verify a product", 10, (*trial).verification},
	{"expand", 15, (*trial).formula},
	{"determinant", 10, (*trial).determinant},
	{"resultant", 5, (*trial).resultant},
	{"discriminant", 5, (*trial).discriminant},
	{"interpolate", 30, (*trial).interpolation},
	{"many outputs", 6, (*trial).manyOutputs},
	{"reconstruct", 12, (*trial).reconstruction},
	{"large determinant", 1, (*trial).largeDeterminant},
	{"block determinant", 2, (*trial).blockDeterminant},
	{"substitute in a program", 3, (*trial).substitution},
	{"lacunary resultant", 1, (*trial).lacunaryResultant},
	{"expand fractions", 4, (*trial).fractions},
	{"cancel", 12, (*trial).cancel},
	{"rational determinant", 3, (*trial).rationalDeterminant},
	{"rational resultant", 2, (*trial).rationalResultant},
	{"divide by a binomial", 2, (*trial).binomialDivisor},
	{"power at a limit", 2, (*trial).limitedPower},
	{"gcd, cofactors and lcm", 15, (*trial).divisor},
	{"content, derivative, collect", 4, (*trial).parts},
	{"subs", 4, (*trial).replacement},
	{"rational functions", 8, (*trial).fractionArithmetic},
}

var midOperations = []operation{
	{"mid-size multiply", 20, (*trial).midProduct},
	{"mid-size dense product", 2, (*trial).midDenseProduct},
	{"mid-size simplex product", 2, (*trial).midSimplexProduct},
	{"mid-size tall product", 1, (*trial).midTallProduct},
	{"mid-size power", 5, (*trial).midPower},
	{"mid-size divide", 40, (*trial).midQuotient},
	{"mid-size near miss", 25, (*trial).midRemainder},
	{"mid-size verify", 5, (*trial).midVerification},
	{"mid-size expand", 5, (*trial).midFormula},
	{"mid-size interpolate", 1, (*trial).midInterpolation},
	{"mid-size gcd", 10, (*trial).midDivisor},
}

// midsizePeriod makes every fourth case mid-size. It is prime to the number of sets of kernels.
const midsizePeriod = 4

func operationOf(seed uint64) operation {
	operations := smallOperations
	if seed%midsizePeriod == 0 {
		operations = midOperations
	}
	var lots []operation
	for _, o := range operations {
		lots = append(lots, slices.Repeat([]operation{o}, o.weight)...)
	}
	return pick(rand.New(rand.NewPCG(seed, 0)), lots...)
}

// A trial is one case. It reports a fault by a panic.
type trial struct {
	outcome
	random  *rand.Rand
	names   []string
	options *core.Options
	// candidates counts the answers that the library has submitted to its randomized check.
	candidates int
}

var ctx = context.Background()

// memoryLimit is far above what any case needs, and keeps a faulty one from taking the machine.
const memoryLimit = 1 << 30

func runCase(seed uint64) (result outcome) {
	operation, random := operationOf(seed), rand.New(rand.NewPCG(seed, 1))
	c := &trial{outcome: outcome{Operation: operation.name}, random: random}
	c.options = &core.Options{
		Method:    pick(random, core.Auto, core.Auto, core.Heap, core.Cyclic, core.Cyclic, core.Paper),
		Seed:      &seed,
		ErrorBits: pick(random, 0, 0, 0, 128),
		Certify:   c.oneIn(8),
		Threads:   pick(random, 1, 2, 3),
		MaxMemory: memoryLimit,
		Stats:     new(core.Stats),
		Progress: func(report core.Progress) error {
			if report.Stage == core.Verifying {
				c.candidates++
			}
			return nil
		},
	}
	c.variables(pick(random, 0, 1, 1, 1, 1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 8, 40))
	defer func() {
		if fault := recover(); fault != nil {
			c.Fault = fmt.Sprintf("%v; method %d, certify %t, %d variables", fault, c.options.Method, c.options.Certify, len(c.names))
		}
		result = c.outcome
	}()
	operation.run(c)
	return c.outcome
}

// countCandidates follows the one call of a case. The check hides a fault of the decoder, which then
// shows only as a candidate that was rejected.
func (c *trial) countCandidates(answers string) {
	switch {
	case c.options.Method == core.Heap:
		require(c.options.Stats.Rounds == 0, "a result term by term took %d more rounds", c.options.Stats.Rounds)
	case c.options.Method != core.Paper && c.candidates > 0:
		c.Class, c.Attempts = answers+" through images", c.candidates
	}
}

func (c *trial) variables(n int) {
	c.names = make([]string, n)
	for v := range c.names {
		c.names[v] = "x" + strconv.Itoa(v)
	}
}

// must returns the result of a call that has to succeed.
func must[R any](result R, err error) R {
	if err != nil {
		panic(err)
	}
	return result
}

func require(holds bool, format string, args ...any) {
	if !holds {
		panic(fmt.Sprintf(format, args...))
	}
}

// refused requires that a call has failed in a given way.
func refused(kind error, f *core.Poly, err error) {
	require(errors.Is(err, kind) && f == nil, "the error is %v, and should be %v", err, kind)
}

func sameIntegers(a, b []*big.Int) bool { return slices.CompareFunc(a, b, (*big.Int).Cmp) == 0 }

// load returns f in the library's form, from its terms in random order.
func (c *trial) load(f model) *core.Poly {
	f = slices.Clone(f)
	c.random.Shuffle(len(f), func(i, j int) { f[i], f[j] = f[j], f[i] })
	coeffs, exponents := f.flat()
	return must(core.Import(ctx, c.names, core.Pack(coeffs...), core.Pack(exponents...), nil))
}

// loadAnyhow is load, now and then with the variables in another order.
func (c *trial) loadAnyhow(f model) *core.Poly {
	names := slices.Clone(c.names)
	if c.oneIn(4) {
		c.random.Shuffle(len(names), func(i, j int) { names[i], names[j] = names[j], names[i] })
	}
	return must(c.load(f).Embed(ctx, names, nil))
}

// expect requires that f has exactly the terms of a model, and knows its sizes.
func (c *trial) expect(want model, f *core.Poly) {
	require(slices.Equal(f.Variables(), c.names), "the variables are %v", f.Variables())
	gotCoeffs, gotExponents, err := f.Export(ctx, 0, f.Len(), nil)
	coeffs, exponents := want.flat()
	if err != nil || !sameIntegers(gotCoeffs.Big(), coeffs) || !sameIntegers(gotExponents.Big(), exponents) {
		panic(fmt.Sprintf("a wrong answer of %d terms, for %d: %.100v", f.Len(), len(want), f))
	}
	degrees, height := want.bounds(len(c.names))
	_, bits := f.Bits()
	require(bits == height.BitLen() && (len(want) == 0 || sameIntegers(f.Degrees(), degrees)), "wrong degrees or height")
}
