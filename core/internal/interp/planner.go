package interp

import (
	"errors"
	"math"

	"lacunary/core/internal/check/verify"
	"lacunary/core/internal/interp/decode"
	"lacunary/core/internal/interp/geometric"
	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/num/ring"
	"lacunary/core/internal/poly/sparse"
	"lacunary/core/internal/probe/box"
	"lacunary/core/internal/run"
)

// A planner is the state of one interpolation, whatever its plan.
type planner struct {
	*box.Problem
	env     *run.Env
	box     box.Box
	outputs int
	allowed degrees // in the next round

	// probesBefore is the tally at the start. A resumed run has probed to recognize its box, and that
	// must not change what it asks next.
	probesBefore int64
	// failedAttempts counts those since the last one that came to its end.
	failedAttempts  int
	checkedIntegral bool
	announced       bool // whether the progress reports have had their estimate
	triedSlices     bool
	warned          bool
	// degreeProbes is how many the latest total degree took, which is about twice the number that occur.
	degreeProbes int
	// degreeDecoders have found that degree, if it is the one allowed. They are kept until the first round.
	degreeDecoders []*decode.TotalDegree
	// giveUpAt, unless 0, is the number of probes at which a progression ends with errManyTerms.
	giveUpAt int
}

func newPlanner(env *run.Env, b box.Box, problem *box.Problem, outputs int) *planner {
	return &planner{
		Problem:      problem,
		env:          env,
		box:          b,
		outputs:      outputs,
		allowed:      degreesOf(problem),
		probesBefore: env.Tally.Probes,
	}
}

// newBatch returns so many points, all zero, with room for every output.
func (p *planner) newBatch(modulus []uint64, count int) *box.Batch {
	p.env.Need(8*float64(count)*float64(len(modulus))*float64(p.Variables+p.outputs), "a batch of probes")
	return box.NewBatchOfOutputs(modulus, p.Variables, p.outputs, count)
}

// probe asks the box, and reports whether it accepted every point.
func (p *planner) probe(batch *box.Batch) bool { return p.box.Probe(p.env, batch) }

// probes returns how many the planner has made, those that a checkpoint answered included.
func (p *planner) probes() int { return int(p.env.Tally.Probes - p.probesBefore) }

// zeros returns the polynomial 0 for each output.
func (p *planner) zeros() []*sparse.Poly {
	polys := make([]*sparse.Poly, p.outputs)
	for k := range polys {
		polys[k] = sparse.Zero(p.Variables)
	}
	return polys
}

// verified reports whether the candidates are the box's outputs.
func (p *planner) verified(candidates []*sparse.Poly) bool {
	var terms int64
	for _, f := range candidates {
		terms += int64(f.Len())
	}
	p.env.Report(run.Verifying, terms, terms)
	return verify.Box(p.env, p.box, p.Problem, candidates...)
}

// checkProbes is about how many probes a run makes beyond those for its terms.
const checkProbes = 16

// announce tells the progress reports where the first round ends, if the terms are bounded. Nothing is
// known about later rounds.
func (p *planner) announce(probesPerTerm int) {
	p.env.ExpectedProbes = 0
	if p.Terms != nil && !p.announced {
		terms := int64(min(*p.Terms, math.MaxInt32))
		p.env.ExpectedProbes = p.env.Tally.Probes + int64(probesPerTerm)*terms + checkProbes
	}
	p.announced = true
}

// errDeclined ends an attempt in which there was no way to get the value at a point.
var errDeclined = errors.New("a point of the progression is declined")

// maxAttempts is how many may fail in a row. Bad luck does not last that long.
const maxAttempts = 11

// attempt runs a round, and reports whether it came to its end. If it did not, its points were
// unlucky, and the caller draws others.
func (p *planner) attempt(round func()) bool {
	err := run.Catch(round)
	if err == nil {
		p.failedAttempts = 0
		return true
	}
	if !errors.Is(err, errDeclined) && !errors.Is(err, decode.ErrUnlucky) {
		run.Abort(err)
	}
	p.failedAttempts++
	if p.failedAttempts == maxAttempts {
		run.Fail(run.ErrBox, "the box declines too many points, or its values follow no polynomial: %d attempts failed", maxAttempts)
	}
	return false
}

// retry repeats a round until it comes to its end.
func (p *planner) retry(round func()) {
	for !p.attempt(round) {
		p.env.Check()
	}
}

// newRound returns a round along the progression with the given steps and a random start.
func (p *planner) newRound(g *geometric.Group, steps []uint64) *decode.Round {
	return &decode.Round{
		Progression: &geometric.Progression{Group: g, Starts: p.randomLogs(g, p.Variables), Steps: steps},
		Outputs:     p.outputs,
		Terms:       p.Terms,
		Random:      p.env.Rand(),
	}
}

// randomLogs returns n uniform logarithms.
func (p *planner) randomLogs(g *geometric.Group, n int) []uint64 {
	logs := make([]uint64, n)
	for i := range logs {
		logs[i] = p.env.Rand().Uint64N(g.Logs.Q)
	}
	return logs
}

// randomGenerator returns the group of a random generator, modulo a prime from smoothPrime.
func (p *planner) randomGenerator(r *ring.Ring) *geometric.Group {
	return geometric.NewGroup(r, r.Field.RandomRoot(p.env.Rand(), r.Field.Q-1))
}

// primeBits is the size of the primes that suits the vector kernels. Tests lower it to make rare
// events common.
var primeBits = field.VectorBits

// The size in bits of the odd part of q − 1. Root finding and logarithms take time in proportion
// to that part. But it is all that tells apart exponents which agree in their low bits.
const (
	narrowOddBits = prime.NarrowOddBits
	wideOddBits   = 16
	maxOddBits    = 22
)

// smoothPrime returns a prime q of so many bits such that q − 1 is a power of two times an odd
// number of about oddBits bits. Beyond narrowOddBits that is a prime, which few exponents share.
func (p *planner) smoothPrime(bits, oddBits int) *field.Field {
	return field.New(prime.Smooth(p.env.Rand(), bits, oddBits))
}

// randomPrime returns a uniform prime of so many bits that is 1 modulo step.
func (p *planner) randomPrime(bits int, step uint64) uint64 {
	return prime.Random(p.env.Rand(), 1<<(bits-1), 1<<bits, step)
}

// maxModulusBits limits the exponents of a term together, and its coefficient.
const maxModulusBits = 1 << 24

// checkModulusSize fails if a modulus of so many bits is beyond the limit.
func checkModulusSize(bits float64) {
	if bits > maxModulusBits {
		run.Fail(run.ErrLimit, "a coefficient, or the exponents of a term together, would have more than %d bits, which is the limit; "+
			"or else the box is no integer polynomial", maxModulusBits)
	}
}
