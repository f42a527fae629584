package field_test

import (
	"bytes"
	"math/bits"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"testing"

	"lacunary/core/internal/num/field"
	"lacunary/core/internal/num/prime"
	"lacunary/core/internal/testutil/testfield"
	"lacunary/core/internal/testutil/testrun"
)

// mulAdd is ab + c modulo q, by the processor's division.
func mulAdd(a, b, c, q uint64) uint64 {
	hi, lo := bits.Mul64(a, b)
	return (bits.Rem64(hi, lo, q) + c) % q
}

func TestVectorsAgainstDivision(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		for trial := range 3000 {
			size := 2 + random.IntN(field.MaxBits-1)
			if trial%2 == 0 {
				size = field.VectorBits
			}
			q := 1<<(size-1) + testfield.Words(random, 1, 1<<(size-1))[0]
			f, n := field.New(q), random.IntN(90)
			draw := func() []uint64 { return testfield.Words(random, n, q) }
			a, b, c, d, dst := draw(), draw(), draw(), draw(), draw()
			loose, words := testfield.Words(random, n, max(2*q, 1<<51)), testfield.Words(random, n, 1<<64-1)
			scalars := testfield.Words(random, 2, q)
			s, u := f.Factor(scalars[0]), f.Factor(scalars[1])
			check := func(name string, want func(i int) uint64) {
				for i := range dst {
					if dst[i] != want(i) {
						t.Fatalf("%s modulo %d, lane %d of %d: got %d, want %d", name, q, i, n, dst[i], want(i))
					}
				}
			}
			f.AddVec(dst, a, b)
			check("add", func(i int) uint64 { return (a[i] + b[i]) % q })
			f.SubVec(dst, a, b)
			check("sub", func(i int) uint64 { return (a[i] + q - b[i]) % q })
			f.ShiftVec(dst, a, s.W)
			check("shift", func(i int) uint64 { return mulAdd(a[i], 1, s.W, q) })
			f.MulVec(dst, a, b)
			check("mul", func(i int) uint64 { return mulAdd(a[i], b[i], 0, q) })
			f.MulAddVec(dst, a, b, c)
			check("mulAdd", func(i int) uint64 { return mulAdd(a[i], b[i], c[i], q) })
			f.MulSubVec(dst, a, b, c)
			check("mulSub", func(i int) uint64 { return mulAdd(q-a[i], b[i], c[i], q) })
			f.MulPairVec(dst, a, b, c, d)
			check("mulPair", func(i int) uint64 { return mulAdd(a[i], b[i], mulAdd(c[i], d[i], 0, q), q) })
			f.ScaleVec(dst, loose, s)
			check("scale", func(i int) uint64 { return mulAdd(loose[i], s.W, 0, q) })
			f.ScaleAddVec(dst, loose, s, b)
			check("scaleAdd", func(i int) uint64 { return mulAdd(loose[i], s.W, b[i], q) })
			f.ScalePairVec(dst, a, s, loose, u)
			check("scalePair", func(i int) uint64 { return mulAdd(a[i], s.W, mulAdd(loose[i], u.W, 0, q), q) })
			x, y := make([]uint64, n+field.CombinedWords-n%field.CombinedWords), make([]uint64, n+field.CombinedWords)
			f.Enter(x[:n], a)
			f.Enter(y[:n], b)
			for range 2 { // the second time takes a result
				f.Combine(x, x, y, y, &[3]field.WorkingFactor{f.WorkingFactor(s.W), f.WorkingFactor(u.W), f.WorkingFactor(s.W)})
			}
			combined := func(a, b uint64) uint64 { return mulAdd(a+b, s.W, mulAdd(b, u.W, 0, q), q) }
			f.Leave(dst, x, 1)
			check("combine", func(i int) uint64 { return combined(combined(a[i], b[i]), b[i]) })
			check("residue", func(i int) uint64 { return f.Residue(x[i]) })
			copy(dst, c)
			f.AbsorbVec(dst, words, s)
			check("absorb", func(i int) uint64 { return mulAdd(words[i], s.W, c[i], q) })

			rows, weights := testfield.Words(random, 3*(n+1), 1<<64-1), testfield.Words(random, 6, 1<<64-1)
			weighed := func(i, which int) (sum uint64) {
				for k := range 3 {
					sum += rows[k*(n+1)+i] % (1 << 32) * (weights[2*k+which] % (1 << 32))
				}
				return sum
			}
			second := make([]uint64, n)
			f.WeighVec(dst, second, rows, n+1, weights)
			check("weigh", func(i int) uint64 { return weighed(i, 0) })
			copy(dst, second)
			check("weigh", func(i int) uint64 { return weighed(i, 1) })

			terms := random.IntN(20)
			x, y = testfield.Words(random, n*terms, q), testfield.Words(random, n*terms, q)
			f.DotVec(dst, c, x, 0, n, y, n*(terms-1), -n, terms)
			check("dot", func(i int) uint64 {
				sum := c[i]
				for k := range terms {
					sum = mulAdd(x[k*n+i], y[(terms-1-k)*n+i], sum, q)
				}
				return sum
			})
		}
	})
}

func TestPowersAndInverses(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		for _, n := range []int{0, 1, 7, 16, 17, 128, 129, 200, 1024, 1025, 4096, 5000} {
			f := field.New(prime.Random(random, 1<<30, 1<<field.VectorBits, 2))
			a, inverses := make([]uint64, n), make([]uint64, n)
			x, ratio := f.RandomUnit(random), f.RandomUnit(random)
			f.Powers(a, x, ratio)
			for i := range a {
				if a[i] != x {
					t.Fatalf("power %d of %d is %d, want %d", i, n, a[i], x)
				}
				x = mulAdd(x, ratio, 0, f.Q)
			}
			for range 2 {
				if f.InvVec(inverses, a) == slices.Contains(a, 0) {
					t.Fatalf("length %d: the report on zeros is wrong", n)
				}
				for i := range a {
					if mulAdd(a[i], inverses[i], 0, f.Q) != min(a[i], 1) || a[i] == 0 && inverses[i] != 0 {
						t.Fatalf("1/%d modulo %d is not %d", a[i], f.Q, inverses[i])
					}
				}
				if n > 0 {
					a[random.IntN(n)] = 0
				}
			}
		}
	})
}

func TestRandomRoot(t *testing.T) {
	random := testrun.Rand(t)
	f := field.New(97)
	for range 50 {
		root, order := f.RandomRoot(random, 24), 1
		for x := root; x != 1; x = x * root % 97 {
			order++
		}
		if order != 24 {
			t.Fatalf("%d has order %d, want 24", root, order)
		}
	}
}

func TestAssemblyIsCurrent(t *testing.T) {
	for _, pkg := range []string{"field", "modular"} {
		checkAssembly(t, pkg)
	}
}

func checkAssembly(t *testing.T, pkg string) {
	dir := t.TempDir()
	generate := exec.Command("go", "run", "-C", "_asm", ".", "-pkg", pkg,
		"-out", filepath.Join(dir, "kernels_amd64.s"), "-stubs", filepath.Join(dir, "stubs_amd64.go"))
	generate.Env = append(os.Environ(), "GOARCH=", "CGO_ENABLED=0") // for the host, if this test is emulated
	if output, err := generate.CombinedOutput(); err != nil {
		t.Fatalf("%v\n%s", err, output)
	}
	body := func(path string) []byte {
		text, err := os.ReadFile(path)
		if err != nil {
			t.Fatal(err)
		}
		_, rest, _ := bytes.Cut(text, []byte("\n")) // the first line holds the command
		return rest
	}
	for _, name := range []string{"kernels_amd64.s", "stubs_amd64.go"} {
		if !bytes.Equal(body(filepath.Join("..", pkg, name)), body(filepath.Join(dir, name))) {
			t.Errorf("%s/%s is stale: run go generate", pkg, name)
		}
	}
}

func TestConvolve(t *testing.T) {
	testfield.EachKernel(t, func(t *testing.T) {
		random := testrun.Rand(t)
		for trial := range 60 {
			f, terms, n := testfield.Prime(random), 1+random.IntN(30), 1+random.IntN(20)
			stride, operands := n+random.IntN(3), make([][]uint64, 2+2*random.IntN(2))
			for i := range operands {
				operands[i] = testfield.Words(random, terms*stride, f.Q)
			}
			if trial == 0 { // the largest sums there can be
				f, terms, n, stride = field.New(1<<50-27), 2048, 8, 8
				operands = [][]uint64{slices.Repeat([]uint64{f.Q - 1}, terms*n), slices.Repeat([]uint64{f.Q - 1}, terms*n)}
			}
			want := slices.Clone(operands[0])
			for at := max(0, terms-30) * stride; at < len(want); at++ {
				if i, k := at%stride, at/stride; i < n {
					want[at] = 0
					for j := range (k + 1) * len(operands) / 2 {
						pair, j := operands[j/(k+1)*2:], j%(k+1)
						want[at] = mulAdd(pair[0][j*stride+i], pair[1][(k-j)*stride+i], want[at], f.Q)
					}
				}
			}
			f.ConvolveVec(operands[0], operands, terms, stride, n)
			if from := max(0, terms-30) * stride; !slices.Equal(operands[0][from:], want[from:]) {
				t.Fatalf("%d products of %d terms modulo %d are wrong", n, terms, f.Q)
			}
		}
	})
}
