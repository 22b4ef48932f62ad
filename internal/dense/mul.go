package dense

import "github.com/pselinv/pselinv/internal/sparse"

// Mode says what happens to the destination of a product.
type Mode int

// The destination is overwritten without being read, added to, or subtracted from.
const (
	Set Mode = iota
	Add
	Subtract
)

// Kernels names the kernels in use.
func Kernels() string { return "go" }

// Mul sets c (=, +=, -=) op(a)·op(b), where op is a plain transpose if asked. c aliases nothing.
func Mul[T sparse.Scalar](ws *Workspace, mode Mode, c, a Matrix[T], transA bool, b Matrix[T], transB bool) {
	ws.poll()
	if mode == Set {
		Zero(c)
	}
	depth, ai, ak, bk, bj := a.Cols, a.Stride, 1, b.Stride, 1
	if transA {
		depth, ai, ak = a.Rows, ak, ai
	}
	if transB {
		bk, bj = bj, bk
	}
	for i := range c.Rows {
		for j := range c.Cols {
			var sum T
			for k := range depth {
				sum += a.Data[i*ai+k*ak] * b.Data[k*bk+j*bj]
			}
			if mode == Subtract {
				sum = -sum
			}
			c.Data[i*c.Stride+j] += sum
		}
	}
}
