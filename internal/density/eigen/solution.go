package eigen

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

const (
	// spareStates are formed beyond those needed, so that a slightly higher μ needs no second pass.
	spareStates = 16
	// workRows more than n hold the n² + 4n + 1 words that dstedc needs.
	workRows = 5
)

// solution is a diagonalised pencil, on its owner.
type solution[T sparse.Scalar] struct {
	levels    []float64
	condition float64
	packed    dense.Matrix[T] // Q's reflectors above the diagonal, and L on and below it unless S = I
	tau       []T
	z         dense.Matrix[float64] // the eigenvectors of T, as rows
	states    dense.Matrix[T]       // the first columns of C, as many as have been needed
}

// solve diagonalises a whole pencil. After an error the arena may hold garbage.
func (p *panels[T]) solve(arena *offheap.Arena, pattern *sparse.Rows, pencil Pencil[T]) (s *solution[T], err error) {
	n := pattern.N
	s = &solution[T]{levels: make([]float64, n), condition: 1, tau: make([]T, n)}
	// All memory is taken first, so that a shortage wastes no work. L's becomes LAPACK's workspace.
	var room dense.Matrix[T]
	if s.packed, err = newMatrix[T](arena, n, n); err == nil {
		room, err = newMatrix[T](arena, n+workRows, n)
	}
	if err == nil {
		s.z, err = newMatrix[float64](arena, n, n)
	}
	if err != nil {
		return nil, err
	}
	defer offheap.Release(arena, room.Data)
	p.expand(s.packed, pattern, pencil.H)
	var l dense.Matrix[T]
	if !p.options.Identity {
		l = room.Slice(0, n)
		p.expand(l, pattern, pencil.S)
		if s.condition, err = p.cholesky(l); err != nil {
			return nil, err
		}
		if err = p.standardise(s.packed, l); err != nil {
			return nil, err
		}
	}
	offDiagonal := make([]float64, n)
	if err = p.tridiagonalise(s.packed, s.levels, offDiagonal, s.tau); err != nil {
		return nil, err
	}
	for i := range l.Rows {
		copy(row(s.packed, i), row(l, i)[:i+1])
	}
	if err = solveTridiagonal(s.levels, offDiagonal, s.z, dense.Floats(room.Data)); err != nil {
		return nil, err
	}
	return s, p.advance(divideWork * float64(n))
}

// expand sets m to a sparse matrix, with both triangles.
func (p *panels[T]) expand(m dense.Matrix[T], pattern *sparse.Rows, values []T) {
	dense.Zero(m) // a fresh page that is read before it is written faults twice
	for i := range pattern.N {
		line, given := row(m, i), values[pattern.Start[i]:]
		for e, j := range pattern.Line(i) {
			line[j] += given[e]
		}
		if p.options.OneTriangle {
			for e, j := range pattern.Line(i) {
				if int(j) != i {
					row(m, int(j))[i] += dense.Conj(given[e])
				}
			}
		}
	}
}

// solveTridiagonal overwrites d with the eigenvalues, and z with the eigenvectors. LAPACK's method is that of Gu and
// Eisenstat, "A divide-and-conquer algorithm for the symmetric tridiagonal eigenproblem" (1995), which clusters speed up.
func solveTridiagonal(d, e []float64, z dense.Matrix[float64], work []float64) error {
	if !(dense.Largest(slices.Concat(d, e)) <= math.MaxFloat64/4) {
		return fault.New(fault.NotFinite, "the levels of the pencil overflow")
	}
	if !dstedc(d, e, z.Data, z.Stride, work) {
		return fault.New(fault.Inaccurate, "LAPACK's dstedc did not converge")
	}
	return nil
}

// needStates extends s.states to at least count columns.
func (p *panels[T]) needStates(arena *offheap.Arena, s *solution[T], count int) error {
	n, known := s.z.Rows, s.states.Cols
	if count <= known {
		return nil
	}
	count = min(count+spareStates, n)
	states, err := newMatrix[T](arena, n, count)
	if err != nil {
		return err
	}
	dense.Copy(block(states, 0, 0, n, known), s.states)
	added := block(states, 0, known, n, count-known)
	for first := known; first < count; first += panelWidth {
		columns := dense.Packed(dense.Floats(p.first), n, min(panelWidth, count-first))
		dense.Transpose(columns, s.z.Slice(first, columns.Cols))
		for i := range n {
			line := row(states, i)[first:]
			for k, x := range row(columns, i) {
				line[k] = dense.Real[T](x)
			}
		}
	}
	if err = p.applyReflectors(added, s.packed, s.tau); err == nil && !p.options.Identity {
		err = p.unstandardise(added, s.packed)
	}
	if err == nil {
		s.states, states = states, s.states
	}
	offheap.Release(arena, states.Data)
	return err
}
