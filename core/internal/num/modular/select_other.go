//go:build !amd64

package modular

func kernelFor(int) kernel { return nil }
