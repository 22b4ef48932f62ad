package refine

import (
	"iter"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// Neighbouring lines with the same indices, such as an atom's, form dense tiles for the kernels.
const fewestTileLines, tileLines, tileIndices = 4, 32, 256

func tileScratch(count int) int { return tileIndices*(2*count+tileLines) + tileLines*count }

// multiply sets product and magnitude from x.
func (s *System[T]) multiply() {
	clear(s.product)
	clear(s.magnitude)
	tiles := !s.A.Triangle && s.Serves.Solves && s.count > 1
	for first, end := 0, 0; first < s.A.Count(); first = end {
		for end = first + 1; tiles && end < min(s.A.Count(), first+tileLines) && slices.Equal(s.A.Line(first), s.A.Line(end)); {
			end++
		}
		if end-first >= fewestTileLines {
			s.multiplyTiles(first, end-first)
			continue
		}
		for line := first; line < end; line++ {
			if s.count == 1 && s.Serves.Solves {
				s.multiplyVector(line)
			} else {
				s.multiplyLine(line)
			}
		}
	}
	if s.transposed || s.A.Triangle {
		comm.Sum(s.A.Comm, s.product)
		comm.Sum(s.A.Comm, s.magnitude)
	}
}

// multiplyVector is multiplyLine for one vector, whose sums stay in registers.
func (s *System[T]) multiplyVector(line int) {
	own, indices := s.A.First+line, s.A.Line(line)
	values, x, product, magnitudes := s.Values[s.A.Start[line]:][:len(indices)], s.x, s.product, s.magnitude
	sum, magnitude := product[own], magnitudes[own]
	if s.transposed || s.A.Triangle {
		for e, j := range indices {
			term := values[e] * x[own]
			product[j] += term
			magnitudes[j] += dense.Abs1(term)
		}
	}
	if !s.transposed || s.A.Triangle {
		for e, j := range indices {
			term := values[e] * x[j]
			sum += term
			magnitude += dense.Abs1(term)
		}
		product[own], magnitudes[own] = sum, magnitude // which counts a triangle's diagonal once
	}
}

func (s *System[T]) multiplyLine(line int) {
	values, count := s.Values[s.A.Start[line]:], s.count
	for e, at := range s.terms(line) {
		entry, size := values[e], dense.Abs1(values[e])
		sums, magnitudes := s.product[at.equation*count:][:count], s.magnitude[at.equation*count:][:count]
		for v, x := range s.x[at.unknown*count:][:count] {
			sums[v] += entry * x
			magnitudes[v] += size * dense.Abs1(x)
		}
	}
}

// place is where a slot stands in the system.
type place struct{ equation, unknown int }

// terms yields each slot of a line with its place, and then again with that of its mirror image if it has one.
func (s *System[T]) terms(line int) iter.Seq2[int, place] {
	return func(yield func(int, place) bool) {
		for _, mirrored := range [2]bool{false, true} {
			if mirrored && !s.A.Triangle {
				return
			}
			for e, index := range s.A.Line(line) {
				i, j := s.A.First+line, int(index)
				if mirrored && i == j || !s.Serves.Solves && s.apart(i, j, mirrored) {
					continue
				}
				if s.transposed != mirrored {
					i, j = j, i
				}
				if !yield(e, place{i, j}) {
					return
				}
			}
		}
	}
}

// apart reports whether an entry, or its mirror image, lies outside the diagonal blocks of the block triangular form.
func (s *System[T]) apart(i, j int, mirrored bool) bool {
	if mirrored {
		i, j = j, i
	}
	m := s.Map
	return m.Component[m.NodeOf[m.RowAt[i]]] != m.Component[m.NodeOf[m.ColAt[j]]]
}

func (s *System[T]) multiplyTiles(first, lines int) {
	all, count, own := s.A.Line(first), s.count, (s.A.First+first)*s.count
	values, reals := s.Values[s.A.Start[first]:], dense.Floats(s.scratch.Data[tileIndices*count:])
	for indices := range slices.Chunk(all, tileIndices) {
		a := dense.Matrix[T]{Array: dense.Plain(values), Rows: lines, Cols: len(indices), Stride: len(all)}
		sizes := dense.Packed(reals[tileIndices*count:], lines, len(indices))
		for i := range lines {
			setMagnitudes(sizes.Data[i*len(indices):], values[i*len(all):][:len(indices)])
		}
		values = values[len(indices):]
		other, otherSizes := dense.Packed(s.scratch.Data, len(indices), count), dense.Packed(reals, len(indices), count)
		if !s.transposed {
			for e, j := range indices {
				copy(s.row(other.Data, e), s.row(s.x, int(j)))
			}
			setMagnitudes(otherSizes.Data, other.Data)
			dense.Mul(s.Space.Team, dense.Add, dense.Packed(s.product[own:], lines, count), a, false, other, false)
			dense.Mul(s.Space.Team, dense.Add, dense.Packed(s.magnitude[own:], lines, count), sizes, false, otherSizes, false)
			continue
		}
		mine := dense.Packed(s.x[own:], lines, count)
		mySizes := dense.Packed(reals[tileIndices*(count+tileLines):], lines, count)
		setMagnitudes(mySizes.Data, mine.Data)
		dense.Mul(s.Space.Team, dense.Set, other, a, true, mine, false)
		dense.Mul(s.Space.Team, dense.Set, otherSizes, sizes, true, mySizes, false)
		for e, j := range indices {
			sums, magnitudes := s.row(s.product, int(j)), s.magnitude[int(j)*count:][:count]
			for v, term := range s.row(other.Data, e) {
				sums[v] += term
				magnitudes[v] += otherSizes.Data[e*count+v]
			}
		}
	}
}

func setMagnitudes[T sparse.Scalar](sizes []float64, values []T) {
	for i, value := range values {
		sizes[i] = dense.Abs1(value)
	}
}
