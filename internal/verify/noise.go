package verify

import (
	"cmp"
	"math"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/splitmix"
)

// noise is a few random vectors, with a row for each position. Only the owner of a row has it.
type noise[T sparse.Scalar] struct {
	*numeric.Numeric[T]
	vectors dense.Matrix[T]
	scratch dense.Array[T]
}

// Bytes returns what the evidence takes from a space if the growth proves the result. It is local.
func Bytes(s *numeric.Symbolic) int64 { return int64(8 * probeFloats * s.A.N) }

// noiseVectors makes room for them, and agrees on that and on an earlier error.
func (e *Evidence[T]) noiseVectors(earlier error) (noise[T], error) {
	f, count := e.Factor, probeFloats/work.Reals[T]()
	room, _, err := work.Reserve[T](f.Space, &f.Space.Solutions, count*(f.A.N+f.ScratchRows()))
	if err = comm.Agree(f.A.Comm, cmp.Or(earlier, err)); err != nil {
		return noise[T]{}, err
	}
	return noise[T]{f, dense.Packed(room, f.A.N, count), dense.Plain(room[count*f.A.N:])}, nil
}

// send draws vectors with some variances, or with 1, and substitutes: with A for the upper side and with Aᵀ for the lower,
// or with back only with Û or L̂ᵀ. The eight bytes of one hash are uniform, and that is near enough to normal.
func (v noise[T]) send(variances []float64, side symbolic.Side, back bool) {
	const deviation = 73.9 // of a byte
	m, rows := v.Map, cast.Slice[[probeFloats]float64](v.vectors.Data)
	for k := range m.Nodes() {
		if !m.Owns(k) {
			clear(rows[m.First[k]:m.First[k+1]])
			continue
		}
		for i := m.First[k]; i < m.First[k+1]; i++ {
			bits, size, row := splitmix.Hash(uint64(i)), 1/deviation, &rows[i]
			if variances != nil {
				size *= math.Sqrt(variances[i])
			}
			for j := range row {
				row[j], bits = size*(float64(int8(bits))+0.5), bits>>8
			}
		}
	}
	v.SubstituteOwn(v.vectors, v.scratch, side == lower, back)
}

// meanSquare returns that of a row.
func (v noise[T]) meanSquare(i int) (sum float64) {
	for _, x := range dense.Floats(v.vectors.Data)[i*probeFloats:][:probeFloats] {
		sum += x * x
	}
	return sum / probeFloats
}

// findReach returns growth.reach.
func (e *Evidence[T]) findReach() (float64, error) {
	f := e.Factor
	defer work.Timed(&f.Space.CheckSeconds)()
	if f.RowTo == nil && dominant(f) {
		return 1, nil
	}
	v, err := e.noiseVectors(nil)
	if err != nil {
		return 0, err
	}
	var largest [2]float64
	for side := lower; side <= upper; side++ {
		if side == lower || !f.Symmetric {
			v.send(nil, side, true)
		}
		largest[side] = dense.Largest(v.vectors.Data)
	}
	f.A.Comm.Allreduce(comm.Bytes(largest[:]), comm.MaxFloat)
	return finite(largest[lower] * largest[upper]), nil
}

// dominant reports whether each diagonal entry outweighs the rest of its line, so that no entry of the inverse exceeds
// those on the diagonal. A scaling keeps that only if it makes the matrix definite.
func dominant[T sparse.Scalar](f *numeric.Numeric[T]) bool {
	const slack = 1 + 1e-12
	a, definite := f.A, f.Symmetric && !dense.IsComplex[T]()
	if !f.Scaling.Identity && !definite {
		return false
	}
	mirrored := work.Vector[float64](f.Space, 0, a.N)
	if a.Triangle {
		clear(mirrored)
		for e, j := range a.Index {
			mirrored[j] += dense.Abs1(f.Values[e])
		}
		comm.Sum(a.Comm, mirrored)
	}
	holds := true
	for line := 0; line < a.Count() && holds; line++ {
		var diagonal [1]T
		var others float64
		i, values := a.First+line, f.Values[a.Start[line]:]
		for e, j := range a.Line(line) {
			if int(j) == i {
				diagonal[0] += values[e]
			} else {
				others += dense.Abs1(values[e])
			}
		}
		if a.Triangle {
			others += mirrored[i] - dense.Abs1(diagonal[0])
		}
		parts := dense.Floats(diagonal[:])
		if holds = others <= slack*parts[0]; f.Scaling.Identity {
			holds = others <= slack*max(math.Abs(parts[0]), math.Abs(parts[len(parts)-1]))
		}
	}
	return !comm.Any(a.Comm, !holds)
}
