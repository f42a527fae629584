package core_test

import (
	"fmt"
	"math/rand/v2"
	"strings"
	"testing"

	"lacunary/core"
)

// overLetters returns a sum of monomials, each over powers of three out of fourteen polynomials.
func overLetters(summands int, writtenOut bool) string {
	letters := strings.Fields("x y z x+1 y+1 z+1 x+y x+z y-z x+y+z x+y+z+1 x*y-z x*z+y+1 x^2-4*y")
	random := rand.New(rand.NewPCG(1, 1))
	return sumOf(summands, func(int) string {
		denominator := "1"
		for _, k := range random.Perm(len(letters))[:3] {
			denominator += fmt.Sprintf("*(%s)^%d", letters[k], 1+random.IntN(3))
		}
		if writtenOut {
			denominator = succeeded(core.Parse(denominator)).String()
		}
		return fmt.Sprintf("%d*%s/(%s)", 1+random.IntN(1e6), letters[random.IntN(3)], denominator)
	})
}

// overPoles returns a sum of integers over the given formula in k, for k = 1, 2, …
func overPoles(summands int, denominator string) string {
	random := rand.New(rand.NewPCG(1, 1))
	return sumOf(summands, func(k int) string {
		return fmt.Sprintf("%d/(%s)", 1+random.IntN(1e6), strings.ReplaceAll(denominator, "k", fmt.Sprint(k)))
	})
}

func sumOf(count int, summand func(k int) string) string {
	summands := make([]string, count)
	for k := range summands {
		summands[k] = summand(k + 1)
	}
	return strings.Join(summands, " + ")
}

func BenchmarkSums(b *testing.B) {
	for _, sum := range []struct {
		name string
		text func() string
	}{
		{"letters", func() string { return overLetters(2000, false) }},
		{"written-out", func() string { return overLetters(2000, true) }},
		{"poles", func() string { return overPoles(2000, "x + k") }},
		{"quadratics", func() string { return overPoles(1000, "x^2 + x + k") }},
		{"orderings", func() string { return orderings(7) }},
		{"neighbours", func() string { return overPoles(1000, "(x + k)*(x + k + 1)^2") }},
		{"lines", func() string { return overPoles(150, "x + k*y + k^2") }},
		{"telescope", func() string {
			return sumOf(2000, func(k int) string { return fmt.Sprintf("1/(x^2 + %d*x + %d)", 2*k+1, k*(k+1)) })
		}},
		{"numbers", func() string { return sumOf(20000, func(k int) string { return fmt.Sprintf("x^%d/%d", k%100, k) }) }},
	} {
		b.Run(sum.name, func(b *testing.B) {
			text := []byte(sum.text())
			for b.Loop() {
				succeeded(core.ReadRational(b.Context(), text, nil, &core.Options{Threads: 1}))
			}
		})
	}
}
