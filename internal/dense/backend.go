package dense

import (
	"sync"

	"github.com/pselinv/pselinv/internal/dense/simd"
	"github.com/pselinv/pselinv/internal/sys/env"
)

// backend is a choice of kernels.
type backend struct {
	level simd.Level
	blas  bool // large products go to the system BLAS
}

var kernels = backends()[0]

// readKernelsVariable runs before the first workspace is made, and not at load, so that a host's setenv counts.
var readKernelsVariable = sync.OnceFunc(func() {
	if name := env.Get("PSELINV_KERNELS"); name != "" {
		kernels = chooseBackend(name)
	}
})

// String returns the name by which PSELINV_KERNELS selects a backend: avx512, avx2, go or blas.
func (b backend) String() string {
	if b.blas {
		return "blas"
	}
	return b.level.String()
}

// usesBLAS reports whether large products of a kind go to the BLAS, which has no double-double.
func (b backend) usesBLAS(k kind) bool { return b.blas && k < wideKind }

// backends lists those that the machine has, the fastest first.
func backends() []backend {
	var list []backend
	for level := simd.Best(); level > simd.Go; level-- {
		list = append(list, backend{level: level})
	}
	if haveBLAS {
		list = append(list, backend{simd.Best(), true})
	}
	return append(list, backend{level: simd.Go})
}

func chooseBackend(name string) backend {
	list := backends()
	for _, b := range list {
		if b.String() == name {
			return b
		}
	}
	return list[0]
}
