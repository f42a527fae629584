package sparse

import (
	"context"
	"errors"
	"math"
	"strings"
	"testing"

	"lacunary/core/internal/run"
)

func TestSortRefusesMoreTermsThanItCounts(t *testing.T) {
	for terms, cause := range map[int]string{math.MaxInt32: "max_memory", math.MaxInt32 + 1: "too long to sort"} {
		err := run.Do(context.Background(), &run.Options{MaxMemory: 1 << 20}, func(env *run.Env) { new(Sorter).room(env, terms) })
		if !errors.Is(err, run.ErrLimit) || !strings.Contains(err.Error(), cause) {
			t.Errorf("%d terms: %v", terms, err)
		}
	}
}
