package core_test

import (
	"fmt"
	"math/rand/v2"
	"testing"

	"lacunary/core"
)

// matrixOf returns the matrix whose entries have the given texts. Equal ones are one value.
func matrixOf[T any](order int, parse func(string) T, entry func(i, j int) string) [][]T {
	rows, known := make([][]T, order), map[string]T{}
	for i := range rows {
		for j := range order {
			text := entry(i, j)
			if _, found := known[text]; !found {
				known[text] = parse(text)
			}
			rows[i] = append(rows[i], known[text])
		}
	}
	return rows
}

func BenchmarkLargeMatrices(b *testing.B) {
	const order = 1000
	for name, isNonzero := range map[string]func(i, j int) bool{
		"identity":    func(i, j int) bool { return false },
		"tridiagonal": func(i, j int) bool { return max(i-j, j-i) <= 1 },
		"blocks":      func(i, j int) bool { return i%100 == j%100 },
	} {
		b.Run(name, func(b *testing.B) {
			random := rand.New(rand.NewPCG(1, 1))
			rows := matrixOf(order, func(text string) *core.Poly { return succeeded(core.Parse(text)) }, func(i, j int) string {
				entry := "0"
				if isNonzero(i, j) {
					entry = fmt.Sprint(-1 - random.IntN(9))
				}
				if i == j {
					entry += " + x"
				}
				return entry
			})
			for b.Loop() {
				succeeded(core.Determinant(b.Context(), rows, nil, &core.Options{Threads: 1}))
			}
		})
	}
}

func BenchmarkRationalPencil(b *testing.B) {
	random := rand.New(rand.NewPCG(1, 1))
	parse := func(text string) *core.RationalFunction {
		return succeeded(core.ReadRational(b.Context(), []byte(text), nil, nil))
	}
	rows := matrixOf(60, parse, func(int, int) string {
		return fmt.Sprintf("(%d*x + %d)/%d", random.IntN(199)-99, random.IntN(199)-99, 1+random.IntN(9))
	})
	for b.Loop() {
		succeeded(core.RationalDeterminant(b.Context(), rows, nil, &core.Options{Threads: 1}))
	}
}
