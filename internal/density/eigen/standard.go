package eigen

import (
	"math"
	"math/rand/v2"

	"gonum.org/v1/gonum/blas"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

const epsilon = 0x1p-52

// cholesky overwrites the lower triangle of s with L, where s = L·Lᴴ, and returns what Spectra.Condition does.
func (p *panels[T]) cholesky(s dense.Matrix[T]) (condition float64, err error) {
	n := s.Rows
	roots := make([]T, n)
	for i := range roots {
		roots[i] = dense.Real[T](math.Sqrt(realPart(row(s, i)[i])))
	}
	for j := 0; j < n; j += panelWidth {
		w := min(panelWidth, n-j)
		diagonal := block(s, j, j, w, w)
		dense.Mul(p.ws, dense.Subtract, block(s, j, j, n-j, w), block(s, j, 0, n-j, j), false, p.conjugated(block(s, j, 0, w, j)), true)
		if !p.potrf('L', w, diagonal.Data, diagonal.Stride) {
			return 0, fault.New(fault.Argument, "S is not positive definite: it is singular or indefinite")
		}
		p.solveTriangle(blas.Right, blas.Lower, blas.ConjTrans, diagonal, block(s, j+w, j, n-j-w, w))
		if err := p.advance(choleskyWork * float64(w)); err != nil {
			return 0, err
		}
	}
	// Rounding can turn the zero pivot of a singular S into a tiny positive one.
	if condition = p.inverseNorm(s, roots); !(condition*epsilon*float64(max(n, 100)) < 1) {
		return 0, fault.New(fault.Singular, "S is singular to working precision: its condition number is about %.0e", condition)
	}
	return condition, nil
}

// inverseNorm estimates the 2-norm of D·(L·Lᴴ)⁻¹·D from below, by the power method. D is diagonal.
func (p *panels[T]) inverseNorm(l dense.Matrix[T], d []T) (norm float64) {
	const steps = 4
	x, random := p.first[:l.Rows], rand.New(rand.NewPCG(1, 1))
	for i := range x {
		x[i] = dense.Real[T](random.NormFloat64())
	}
	norm = p.nrm2(len(x), x, 1)
	for range steps {
		for i := range x {
			x[i] *= d[i] * dense.Real[T](1/norm)
		}
		p.trsv(blas.Lower, blas.NoTrans, blas.NonUnit, len(x), l.Data, l.Stride, x, 1)
		p.trsv(blas.Lower, blas.ConjTrans, blas.NonUnit, len(x), l.Data, l.Stride, x, 1)
		for i := range x {
			x[i] *= d[i]
		}
		norm = p.nrm2(len(x), x, 1)
	}
	return norm
}

// standardise overwrites a = H with L⁻¹·H·L⁻ᴴ. It is a blocked form of Martin and Wilkinson, "Reduction of the symmetric
// eigenproblem Ax = λBx and related problems to standard form" (1968).
//
// Before the panel at column j, the leading j × j block is finished, and the rows below it hold W = H·L⁻ᴴ in their
// first j columns. The result is Wᴴ·L⁻ᴴ.
func (p *panels[T]) standardise(a, l dense.Matrix[T]) error {
	n := a.Rows
	for j := 0; j < n; j += panelWidth {
		w := min(panelWidth, n-j)
		left := p.conjugated(block(l, j, 0, w, j))
		// substitute advances X·L⁻ᴴ by the panel, in some rows of a.
		substitute := func(first, rows int) {
			panel := block(a, first, j, rows, w)
			dense.Mul(p.ws, dense.Subtract, panel, block(a, first, 0, rows, j), false, left, true)
			p.solveTriangle(blas.Right, blas.Lower, blas.ConjTrans, block(l, j, j, w, w), panel)
		}
		substitute(j, n-j)
		p.setAdjoint(block(a, 0, j, j+w, w), block(a, j, 0, w, j+w))
		substitute(0, j)
		p.setAdjoint(block(a, j, 0, w, j), block(a, 0, j, j, w))
		substitute(j, w)
		if err := p.advance(standardWork * float64(w)); err != nil {
			return err
		}
	}
	return nil
}

// setAdjoint sets the panel dst = srcᴴ. They may overlap.
func (p *panels[T]) setAdjoint(dst, src dense.Matrix[T]) {
	adjoint := dense.Packed(p.first, dst.Rows, dst.Cols)
	dense.Transpose(adjoint, src)
	dense.Conjugate(adjoint.Data)
	dense.Copy(dst, adjoint)
}

// unstandardise sets c = L⁻ᴴ·c.
func (p *panels[T]) unstandardise(c, l dense.Matrix[T]) error {
	n := l.Rows
	for j := (n - 1) / panelWidth * panelWidth; j >= 0; j -= panelWidth {
		w := min(panelWidth, n-j)
		dense.Mul(p.ws, dense.Subtract, c.Slice(j, w), p.conjugated(block(l, j+w, j, n-j-w, w)), true, c.Slice(j+w, n-j-w), false)
		p.solveTriangle(blas.Left, blas.Lower, blas.ConjTrans, block(l, j, j, w, w), c.Slice(j, w))
		if err := p.advance(0); err != nil {
			return err
		}
	}
	return nil
}
