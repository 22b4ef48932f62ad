package refine

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

const (
	// A number is known once two corrections in a row are this small beside it.
	known          = 0x1p-30
	mostExactSteps = 8
	// Refinement has converged if it leaves a normwise backward error of at most this.
	exactBackward = 0x1p-60
)

// Truth is an entry of an inverse, or of a sandwich's product, as refined solves find it.
type Truth[T sparse.Scalar] struct {
	Value T
	Doubt float64 // bounds its error; infinite if refinement does not converge
	// Sensitivity is what a rounding of the matrix's values did to it. It is 0 unless some entry may be zero.
	Sensitivity float64
}

// Lines returns the true entries in some lines of a pattern, as Inverse.ResultAt would give them. The lines are
// numbered over all ranks, and the map has this rank's.
func Lines[T sparse.Scalar](f *numeric.Numeric[T], positions sparse.Positions, lines []int32) (map[int][]Truth[T], error) {
	truths := map[int][]Truth[T]{}
	for block := range slices.Chunk(lines, BlockWidth(f.A.N, len(lines))) {
		if err := solveLines(f, positions, block, truths); err != nil {
			return nil, err
		}
	}
	return truths, nil
}

// stage is one of the solves that give a line: one for an inverse, and two for a sandwich, where B times the first
// solution is the right-hand side of the second.
type stage[T sparse.Scalar] struct {
	transposed, conjugate bool
	given                 []T // a right-hand side of its own, the same on all ranks
	x                     dense.Array[T]
	magnitude             []float64 // of the terms of its residuals
}

// wanted is a slot, and where the solutions have it.
type wanted[T sparse.Scalar] struct {
	*Truth[T]
	at int
}

// lineSolver refines a block of lines.
type lineSolver[T sparse.Scalar] struct {
	residual[T]
	flipped bool
	stages  []stage[T]
	slots   []wanted[T]
}

func solveLines[T sparse.Scalar](f *numeric.Numeric[T], positions sparse.Positions, lines []int32, truths map[int][]Truth[T]) error {
	arena := offheap.Arena{Parent: &f.Space.Arena}
	defer arena.Free()
	l, err := newLineSolver(f, &arena, positions.Flipped, len(lines))
	if err != nil {
		return err
	}
	for v, line := range lines {
		l.stages[0].given[int(line)*l.count+v] = 1
		if local := int(line) - positions.First; local >= 0 && local < positions.Count() {
			truths[local] = make([]Truth[T], len(positions.Line(local)))
			for e, index := range positions.Line(local) {
				l.slots = append(l.slots, wanted[T]{&truths[local][e], int(index)*l.count + v})
			}
		}
	}
	mayBeZero := false
	for i, found := range l.refine() {
		*l.slots[i].Truth, mayBeZero = found, mayBeZero || !(found.Doubt < known*dense.Abs1(found.Value))
	}
	if comm.Any(f.A.Comm, mayBeZero) {
		l.perturb()
		for i, change := range l.refine() {
			l.slots[i].Sensitivity = max(0, dense.Abs1(change.Value)-change.Doubt)
		}
	}
	return nil
}

func newLineSolver[T sparse.Scalar](f *numeric.Numeric[T], arena *offheap.Arena, flipped bool, count int) (*lineSolver[T], error) {
	s, err := NewSystem(f, Plain, count)
	if err != nil {
		return nil, err
	}
	// A line is a column of P⁻¹ B Q⁻¹, or flipped a column of its transpose.
	l := &lineSolver[T]{flipped: flipped, stages: []stage[T]{{transposed: flipped}}}
	if f.Sandwich {
		l.stages = append(l.stages, stage[T]{transposed: flipped != f.Adjoint, conjugate: f.Adjoint})
		if flipped == f.A.ByColumn {
			slices.Reverse(l.stages)
		}
	}
	arrays, err := wideArrays[T](f.A.Comm, arena, 1+2*len(l.stages), f.A.N*count)
	if err != nil {
		return nil, err
	}
	l.residual = residual[T]{s, arrays[0]}
	for i := range l.stages {
		given := arrays[1+2*i]
		l.stages[i].given, l.stages[i].magnitude, l.stages[i].x = given.Data, dense.Floats(given.Plane(1)), arrays[2+2*i]
	}
	return l, nil
}

// perturb makes the right-hand sides what a rounding of the matrix's values would add to the residuals.
func (l *lineSolver[T]) perturb() {
	for number, s := range l.stages {
		for i := range s.given {
			weight := float64(int64(splitmix.Hash(uint64(2*i+number)))) / (1 << 63)
			s.given[i] = dense.Real[T](numeric.Rounding * weight * s.magnitude[i])
		}
		s.x.Clear()
	}
}

// refine solves, until every slot is known or no more steps are allowed.
func (l *lineSolver[T]) refine() []Truth[T] {
	found, before := make([]Truth[T], len(l.slots)), make([]float64, len(l.slots))
	x := l.stages[len(l.stages)-1].x
	for step, open := 0, true; open && step < mostExactSteps; step++ {
		converged := true
		for number := range l.stages {
			converged = l.step(number) && converged
		}
		open = !converged
		for i, slot := range l.slots {
			change := dense.Abs1(l.x[slot.at])
			found[i], before[i] = Truth[T]{Value: x.Data[slot.at], Doubt: max(change, before[i])}, change
			if open = open || !(found[i].Doubt <= known*dense.Abs1(found[i].Value)); !converged {
				found[i].Doubt = math.Inf(1)
			}
		}
		open = comm.Any(l.A.Comm, open)
	}
	return found
}

// step corrects one stage, and reports whether it had converged already.
func (l *lineSolver[T]) step(number int) (converged bool) {
	s := l.stages[number]
	l.clear()
	for i := l.A.First * l.count; i < (l.A.First+l.A.Count())*l.count; i++ {
		l.sums.Data[i], l.magnitude[i] = s.given[i], dense.Abs1(s.given[i])
	}
	if l.orient(l.flipped); number > 0 {
		l.addProduct(1, l.B, false, l.stages[0].x)
	}
	l.orient(s.transposed)
	l.addProduct(-1, l.Values, s.conjugate, s.x)
	l.finish()
	copy(s.magnitude, l.magnitude)
	converged = l.normwise() <= exactBackward
	l.improve(s.x, s.conjugate)
	return converged
}
