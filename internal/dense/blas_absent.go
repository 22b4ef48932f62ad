//go:build !cgo

package dense

const haveBLAS = false

func gemm(*product, bool, bool) { panic("dense: built without BLAS") }
