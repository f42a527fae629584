package modular

import (
	"golang.org/x/sys/cpu"

	"lacunary/core/internal/num/field"
)

// kernelFor returns the assembly for a modulus of so many limbs, or nil. The portable set has none.
func kernelFor(limbs int) kernel {
	kernels := [...]kernel{2: mul2ADX, 3: mul3ADX, 4: mul4ADX}
	if limbs >= len(kernels) || !cpu.X86.HasADX || !cpu.X86.HasBMI2 || field.Selected() == "portable" {
		return nil
	}
	return kernels[limbs]
}
