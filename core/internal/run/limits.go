package run

import (
	"sync"

	"github.com/KimMachineGun/automemlimit/memlimit"
)

// Need fails with ErrLimit unless so many more bytes fit within the memory limit. It comes before
// every allocation whose size follows from the input, because Go and GMP end the process when
// memory runs out. The size is a float so that products of sizes cannot overflow.
func (env *Env) Need(bytes float64, what string) {
	if total := bytes + float64(env.reserved.Load()); total > float64(env.MaxMemory) {
		Fail(ErrLimit, "%s would take %.3g bytes of memory, above the limit of %d; raise max_memory",
			what, total, env.MaxMemory)
	}
}

// Room returns the most bytes that Need allows.
func (env *Env) Room() float64 { return float64(env.MaxMemory - env.reserved.Load()) }

// Reserve is Need for memory that stays in use while other work goes on, until Release.
func (env *Env) Reserve(bytes float64, what string) {
	env.Need(bytes, what)
	env.reserved.Add(int64(bytes))
}

// Release undoes a Reserve of the same size.
func (env *Env) Release(bytes float64) { env.reserved.Add(-int64(bytes)) }

// CheckTerms fails with ErrLimit if an answer known to have at least n terms is too long.
func (env *Env) CheckTerms(n int) {
	if n <= env.MaxTerms {
		return
	}
	if env.MaxTerms == maxTerms {
		Fail(ErrLimit, "a polynomial has more than %d terms, which is the most that max_terms can allow", maxTerms)
	}
	Fail(ErrLimit, "the answer has more than %d terms; raise max_terms", env.MaxTerms)
}

// defaultMemory is half of what the process may use. The other half is the host's, and the
// garbage collector's.
var defaultMemory = sync.OnceValue(func() int64 {
	usable := uint64(1) << 46
	for _, source := range []memlimit.Provider{memlimit.FromSystem, memlimit.FromCgroup, addressSpace} {
		if limit, err := source(); err == nil && limit > 0 {
			usable = min(usable, limit)
		}
	}
	return int64(usable / 2)
})
