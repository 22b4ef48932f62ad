package numeric

import (
	"math"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/dense/wide"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
)

// Input is values on the pattern of a Symbolic, and how to treat them.
type Input[T sparse.Scalar] struct {
	Values  []T
	Scaling *scale.Scaling
	Wide    bool // double-double

	// Sandwich asks for A⁻¹ B A⁻¹ beside the inverse, or under Method.Adjoint for A⁻¹ B A⁻ᴴ. B is stored like A.
	Sandwich bool
	B        []T

	// Inertia asks only for the signs of the pivots of the scaled matrix plus Shift·I. The matrix is Hermitian.
	Inertia bool
	Shift   float64
}

// Stable reports whether the two factors of each pivot block are kept apart.
func (in *Input[T]) Stable() bool { return in.Wide || in.Inertia }

func (in *Input[T]) planes() int { return Planes(in.Wide) }

// Planes returns the float64s in a real number of double-double precision, or else of double.
func Planes(wide bool) int {
	if wide {
		return 2
	}
	return 1
}

// load fills the zero panels. Duplicates add up in double precision, so that both precisions factor the same matrix.
func (f *Numeric[T]) load() (err error) {
	defer work.Timed(&f.Space.TransferSeconds)()
	panels := store.Panels[T]{Map: f.Map, Values: f.layer(f.panels, f.ofA)}
	if f.Symmetric {
		f.Asymmetry, err = f.loadHalf(panels.Values.Data)
	} else {
		err = f.scatter(panels.Values.Data, f.Values, f.A.Matrix(), frameOfA, nil)
	}
	if err == nil && f.Sandwich {
		err = f.loadSandwich()
	}
	for k := int32(0); f.Shift != 0 && k < panels.Nodes(); k++ {
		for i := 0; panels.Owns(k) && i < panels.Width(k); i++ {
			row := panels.Diagonal(k).Row(i)
			row.SetNumber(i, row.Number(i).Add(wide.Join(complex(f.Shift, 0), 0)))
		}
	}
	return err
}

// loadHalf adds one triangle of the scaled matrix to the panels. It returns by how much the other differs from the
// transpose (the conjugate one, for an inertia), relative to the entries.
func (f *Numeric[T]) loadHalf(panels []T) (asymmetry float64, err error) {
	s, space, a, in := f.Symbolic, f.Space, f.A, &f.Input
	e, err := entries(s, space, panels, a.Positions(sparse.Transposed), frameOfA, in.Scaling)
	switch {
	case err != nil:
		return 0, err
	case a.Triangle && in.Inertia:
		e.add(e.route.Only(route.Direct), in.Values, nil)
		e.add(e.route.Only(route.Mirrored), in.Values, conjugate)
		return 0, nil
	case a.Triangle:
		e.add(e.route, in.Values, nil)
		return 0, nil
	}
	reals := a.N * work.Reals[T]()
	space.ClearVectors(reals)
	route.Scatter(e.route.Only(route.Direct), e.ends, func(worker int, lines route.Lines, room []T) []T {
		part := e.scaled(lines, in.Values, room, nil)
		probeLines(a.Rows, lines, part, space.Probe, work.Vector[float64](space, worker, reals), in.Inertia)
		return part
	})
	space.SumVectors(reals)
	return math.Ldexp(dense.Largest(work.Vector[float64](space, 0, reals)), -in.Scaling.Lowest), nil
}

// edit changes the scaled values of some lines on their way to the panels.
type edit[T sparse.Scalar] func(lines route.Lines, values []T)

func conjugate[T sparse.Scalar](_ route.Lines, values []T) { dense.Conjugate(values) }

// scatter adds a whole matrix to panels that hold both sides. It takes the positions of the slots, and for a triangle
// those of their mirror images.
func (f *Numeric[T]) scatter(panels, values []T, matrix []sparse.Positions, at frame, change edit[T]) error {
	for half, positions := range matrix {
		e, err := entries(f.Symbolic, f.Space, panels, positions, at, at.scaling(f.Scaling))
		if err != nil {
			return err
		}
		if half == 0 {
			e.add(e.route, values, change)
			continue
		}
		e.add(e.route, values, func(lines route.Lines, part []T) {
			if ClearDiagonal(e.Rows, lines, part); change != nil {
				change(lines, part)
			}
		})
	}
	return nil
}

// ClearDiagonal zeroes the diagonal slots of some lines, which a mirror image would count twice. It is local.
func ClearDiagonal[T sparse.Scalar](rows *sparse.Rows, lines route.Lines, values []T) {
	for line := lines.First; line < lines.End; line++ {
		for e, j := range rows.Line(line) {
			if int(j) == rows.First+line {
				values[e] = 0
			}
		}
		values = values[len(rows.Line(line)):]
	}
}

func (e *Entries[T]) add(along *route.Route, values []T, change edit[T]) {
	route.Scatter(along, e.ends, func(_ int, lines route.Lines, room []T) []T { return e.scaled(lines, values, room, change) })
}

// scaled returns the values of some lines as the panels take them, in room unless they need no change.
func (e *Entries[T]) scaled(lines route.Lines, values, room []T, change edit[T]) []T {
	part := Slots(e.Rows, lines, values)
	switch {
	case !e.Scaling.Identity:
		scale.Apply(e.Scaling, e.Positions, lines, room, part)
	case change != nil:
		copy(room, part)
	default:
		return part
	}
	if change != nil {
		change(lines, room)
	}
	return room
}

// probeLines adds these lines' terms of (A − Aᵀ)·probe to difference.
func probeLines[T sparse.Scalar](rows *sparse.Rows, lines route.Lines, values []T, probe, difference []float64, hermitian bool) {
	reals := work.Reals[T]()
	for line := lines.First; line < lines.End; line++ {
		i, indices := rows.First+line, rows.Line(line)
		parts := dense.Floats(values[:len(indices)])
		values = values[len(indices):]
		for part := range reals {
			sum, weight := 0.0, probe[i]
			if hermitian && part == 1 {
				weight = -weight
			}
			for e, j := range indices {
				value := parts[reals*e+part]
				sum += value * probe[j]
				difference[reals*int(j)+part] -= value * weight
			}
			difference[reals*i+part] += sum
		}
	}
}
