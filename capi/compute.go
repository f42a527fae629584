package main

// #include "bridge.h"
import "C"

import (
	"cmp"
	"context"
	"errors"
	"sync"
	"sync/atomic"
	"time"
	"unsafe"

	"lacunary/core"
)

// Handing work to another thread and waking the caller again takes tens of microseconds, which is
// more than most calls on small operands. Yet small operands can have a huge result. So a job with
// tiny inputs is first tried on the caller's thread, within a tiny time and memory, and starts
// afresh in the background if it needs more. Work whose time is foreseen gets longer or none at all,
// since what is begun and then dropped is lost.
const (
	tinyInputs   = 768 << 10 // bytes
	tinyMemory   = 16 << 20  // bytes; it also keeps out long calls of GMP, which nothing interrupts
	tinyTime     = 250 * time.Microsecond
	foreseenTime = 4 * time.Millisecond
	// foresightMargin is how many times longer than foreseen the work may take.
	foresightMargin = 4
)

// The core's default for ErrorBits, and the most that it takes.
const (
	defaultErrorBits = 64
	maxErrorBits     = 4096
)

// A call is the state of one exported function that computes.
type call struct {
	options   core.Options
	shortForm core.ShortForm
	stats     *C.lac_stats
	job       **C.lac_job

	copies float64 // bytes that were allocated for inputs
	weight float64 // bytes of all inputs
	once   bool    // the task has effects, and must not be tried first

	// The rest serves a job.
	handle   handle
	joins    bool           // lac_job_free waits for the end
	exchange *core.Exchange // of a job without a callback
	errands  chan func()    // calls of a box that is not thread-safe
}

// A task computes a result from inputs that were copied. It may run twice, and on any goroutine.
type task[R any] func(ctx context.Context, options *core.Options) (R, error)

// compute runs the body of an exported function that takes options. prepare checks the outputs
// and reads the inputs, and put writes the outputs.
func compute[R any](o *C.lac_options, e *C.lac_error, put func(R), prepare func(*call) task[R]) C.lac_status {
	return enter(e, func() C.lac_status {
		c := newCall(o)
		work := prepare(c)
		reclaim()
		result, err := runHere(c, work)
		if err == errNotTiny {
			return startJob(c, work, put)
		}
		if c.stats != nil {
			putStats(c.stats, c.options.Stats)
		}
		check(err)
		put(result)
		return C.LAC_OK
	})
}

// computePoly is compute for a function whose output is a polynomial.
func computePoly(result **C.lac_poly, o *C.lac_options, e *C.lac_error, prepare func(*call) task[*core.Poly]) C.lac_status {
	return compute(o, e, func(f *core.Poly) { putPoly(result, f) }, func(c *call) task[*core.Poly] {
		required(result, "result")
		return prepare(c)
	})
}

var errNotTiny = errors.New("the work is not tiny")

// runHere runs a task on the caller's thread. In a job it does so only if the task is tiny, and
// otherwise gives errNotTiny.
func runHere[R any](c *call, work task[R]) (result R, err error) {
	if c.job == nil {
		return work(context.Background(), &c.options)
	}
	if c.weight > tinyInputs || c.once {
		return result, errNotTiny
	}
	// Either attempt can give the answer, so each gets half of the error bound.
	bits := cmp.Or(c.options.ErrorBits, defaultErrorBits)
	if bits == maxErrorBits {
		return result, errNotTiny
	}
	if 0 < bits && bits < maxErrorBits { // the core refuses the others
		c.options.ErrorBits = bits + 1
	}
	options := c.options
	if options.MaxMemory == 0 || options.MaxMemory > tinyMemory {
		options.MaxMemory = tinyMemory
	}
	result, err = work(&briefly{Context: context.Background(), start: time.Now()}, &options)
	if errors.Is(err, errNotTiny) || errors.Is(err, core.ErrLimit) {
		err = errNotTiny
	}
	return result, err
}

// briefly is a context that ends soon after its start. Since computations poll Err, it needs no timer.
type briefly struct {
	context.Context
	start    time.Time
	extra    atomic.Int64 // nanoseconds beyond tinyTime
	foreseen sync.Once
}

func (b *briefly) Err() error {
	if time.Since(b.start) > tinyTime+time.Duration(b.extra.Load()) {
		return errNotTiny
	}
	return nil
}

// Foresee heeds only the first estimate. Later ones are of further steps, whose number is unknown.
func (b *briefly) Foresee(seconds float64) {
	b.foreseen.Do(func() {
		if seconds < foreseenTime.Seconds() {
			b.extra.Store(int64(foresightMargin * seconds * float64(time.Second)))
		} else {
			b.extra.Store(-int64(tinyTime))
		}
	})
}

// newCall reads the options, which may be NULL.
func newCall(o *C.lac_options) *call {
	c := &call{}
	if o == nil {
		return c
	}
	isWhole := grownInput(o, C.FIRST_OPTIONS_SIZE, "options")
	c.options = core.Options{
		Method:    core.Method(o.method),
		ErrorBits: int(o.error_bits),
		Certify:   o.certify != 0,
		Threads:   int(o.threads),
		MaxTerms:  clamp(o.max_terms),
		MaxMemory: int64(clamp(o.max_memory)),
	}
	c.shortForm = core.ShortForm(o.short_form)
	c.stats = o.stats
	c.job = o.job
	if o.has_seed != 0 {
		c.options.Seed = new(uint64(o.seed))
	}
	if c.stats != nil {
		sized(c.stats, "options->stats")
		c.options.Stats = new(core.Stats)
	}
	if o.progress != nil {
		if c.job != nil {
			invalid("options->progress must be NULL in a job, whose progress comes from lac_job_wait")
		}
		c.options.Progress = progressCallback(o)
	}
	if isWhole && o.warn != nil {
		if c.job != nil {
			invalid("options->warn must be NULL in a job, whose warnings come from lac_job_warning")
		}
		c.options.Warn = warnCallback(o)
	}
	return c
}

// progressCallback returns a function that passes reports on to the caller's.
func progressCallback(o *C.lac_options) func(core.Progress) error {
	report := o.progress
	data := *(*C.uintptr_t)(unsafe.Pointer(&o.progress_data)) // it need be no address, so Go must not see one
	return func(p core.Progress) error {
		if C.bridge_report(report, data, C.uint64_t(p.Stage), C.uint64_t(p.Done), C.uint64_t(p.Total)) != 0 {
			return &refusal{C.LAC_CANCELLED, "cancelled by the progress callback"}
		}
		return nil
	}
}

// warnCallback returns a function that passes warnings on to the caller's.
func warnCallback(o *C.lac_options) func(string) {
	warn := o.warn
	data := *(*C.uintptr_t)(unsafe.Pointer(&o.warn_data)) // as for progress_data
	return func(message string) { C.bridge_warn(warn, data, first[C.char](append([]byte(message), 0))) }
}
