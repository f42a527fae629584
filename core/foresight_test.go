package core_test

import (
	"context"
	"fmt"
	"testing"

	"lacunary/core"
)

// A listener is a context that keeps the first estimate of a call's time, as that of a tiny job does.
type listener struct {
	context.Context
	seconds float64
}

func (l *listener) Foresee(seconds float64) {
	if l.seconds == 0 {
		l.seconds = seconds
	}
}

func TestLargerWorkIsForeseenAsLonger(t *testing.T) {
	type operation = func(context.Context, *core.Poly, *core.Poly, *core.Options) (*core.Poly, error)
	for name, operate := range map[string]operation{"multiply": core.Multiply, "divide": core.Divide, "gcd": core.GCD} {
		before := 0.0
		for _, n := range []int{4, 8, 16} {
			g := fmt.Sprintf("((1 + x + y + z)^%d + 1)", n)
			f := fmt.Sprintf("(1 + x + y + z)^%d * %s", n, g)
			heard := &listener{Context: t.Context()}
			if _, err := operate(heard, parsed(t, f), parsed(t, g), nil); err != nil {
				t.Fatal(err)
			}
			if heard.seconds <= before {
				t.Errorf("%s: the power %d is foreseen at %g s, and the one before at %g s", name, n, heard.seconds, before)
			}
			before = heard.seconds
		}
	}
}
