package verify

import (
	"math"

	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric/work"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// With X = A⁻¹, the factorisation's rounding E changes X by −X E X, and the inversion's rounding Δ by Û⁻¹ Δ L̂⁻¹. Let w be
// the size of the terms that went into a row, and t be 1 plus the squares of a row of Û; w′ and t′ are those of the
// columns. An entry of X is a sum of others times one row of Û, or one column of L̂. So
//
//	|E[i,j]| ≤ ε √(w[i] w′[j])   and   |Δ[i,j]| ≤ ε max|X| (√t[i] + √t′[j]).
//
// With random signs g, the error of X[i,j] is then about
//
//	ε |X √w g|[i] |Xᵀ √w′ g|[j]  +  ε max|X| ( |Û⁻¹ √t g|[i] |L̂⁻ᵀ g|[j] + |Û⁻¹ g|[i] |L̂⁻ᵀ √t′ g|[j] ).
//
// An inverse of a pivot block D in one piece is not that of one nearby matrix: each of its rows belongs to another. Its
// error thus passes through X on one side only, and through Û⁻¹ or L̂⁻¹ on the other. That adds to the first part
//
//	ε √|D| |D⁻¹| ( |X √w g|[i] |L̂⁻ᵀ g|[j] + |Û⁻¹ g|[i] |Xᵀ √w′ g|[j] ).
//
// The probe finds those six vectors, as root mean squares over a few g.
type probe struct {
	// The upper side has the first vector of each product, and the lower side the second. They are nil until taken.
	vectors [sources][2]reach
	// squares and total are the two norms of √w ∘ |X √w g|. Times ε, the first bounds every eigenvalue of X E, and the
	// second their sum.
	squares, total float64
	// blocks is the largest √|D| |D⁻¹|, or 0 if the two factors of each block are kept apart.
	blocks float64
}

// source is what weighs the random signs.
type source int

const (
	terms       source = iota // w
	multipliers               // t
	ones
	sources
)

// reach is how far the errors reach each position.
type reach struct {
	at      []float64
	largest float64
}

// products returns the two parts of the error, before ε, from an element of each vector.
func (p *probe) products(element func(r *reach, side symbolic.Side) float64) (factor, recurrence float64) {
	of := func(s source, side symbolic.Side) float64 { return element(&p.vectors[s][side], side) }
	oneSided := func(s source) float64 { return of(s, upper)*of(ones, lower) + of(ones, upper)*of(s, lower) }
	return of(terms, upper)*of(terms, lower) + p.blocks*oneSided(terms), oneSided(multipliers)
}

func largestOf(r *reach, _ symbolic.Side) float64 { return r.largest }

// ProbeFactor takes the part of the probe that a determinant or a sample needs.
func (e *Evidence[T]) ProbeFactor() error { return e.take(terms, upper) }

// Probe takes all of it.
func (e *Evidence[T]) Probe() (err error) {
	for _, s := range e.Factor.Sizes() {
		if !e.Factor.Stable() {
			e.probe.blocks = max(e.probe.blocks, math.Sqrt(s.Block)*s.Inverse)
		}
	}
	for s := terms; s < sources && err == nil; s++ {
		if err = e.take(s, upper); e.Factor.Symmetric {
			e.probe.vectors[s][lower] = e.probe.vectors[s][upper]
		} else if err == nil {
			err = e.take(s, lower)
		}
	}
	return err
}

// Probed reports whether Probe has been called. It is local.
func (e *Evidence[T]) Probed() bool { return e.probe.vectors[sources-1][lower].at != nil }

// Suspect reports whether the probe of the factor leaves room for a singular matrix. It is local.
func (e *Evidence[T]) Suspect() bool { return !(e.probe.squares < suspectCondition) }

// FactorError bounds by how much the factor's inverse differs from A's, as a part of itself in every direction.
// That is also the error of a sample's covariance. It follows ProbeFactor, and is local.
func (e *Evidence[T]) FactorError() float64 {
	return finite(probeMargin * e.backward * e.probe.squares)
}

// Sound reports whether the factor is near enough to A's for any estimate to hold. It follows ProbeFactor, and is local.
func (e *Evidence[T]) Sound() bool { return e.FactorError() <= firstOrder }

// LogDetError is relative to the logarithm, or to 1 if that is larger. It follows ProbeFactor, and is local.
func (e *Evidence[T]) LogDetError() float64 {
	if !e.Sound() {
		return e.FactorError()
	}
	return max(rounding, max(e.FactorError(), e.backward*e.probe.total)/max(1, math.Abs(e.Factor.Determinant().LogAbs)))
}

// RecurrenceError is what an inversion in some precision would add, relative to the largest entry. It follows Probe, and is local.
func (e *Evidence[T]) RecurrenceError(wide bool) float64 {
	_, recurrence := e.probe.products(largestOf)
	return finite(probeMargin * roundingOf(wide) * recurrence)
}

// take finds one of the vectors, unless that is done. It substitutes in double precision, which is enough for a size.
func (e *Evidence[T]) take(s source, side symbolic.Side) error {
	f, n, result := e.Factor, e.Factor.A.N, &e.probe.vectors[s][side]
	if result.at != nil {
		return nil
	}
	defer work.Timed(&f.Space.CheckSeconds)()
	kept, _, err := work.Reserve[float64](f.Space, &f.Space.Evidence, (2*int(sources)+1)*n)
	v, err := e.noiseVectors(err)
	if err != nil {
		return err
	}
	weights, sizes := kept[:n], kept[(1+2*int(s)+int(side))*n:][:n]
	switch s {
	case terms:
		e.termSizes(1-side, weights, sizes)
	case multipliers:
		e.multiplierSquares(side, weights)
	default:
		weights = nil
	}
	v.send(weights, side, s != terms)
	for i := range sizes {
		sizes[i] = math.Sqrt(v.meanSquare(i))
	}
	comm.Sum(f.A.Comm, sizes)
	if *result = (reach{sizes, finite(dense.Largest(sizes))}); side == upper && s == terms {
		e.probe.squares, e.probe.total = norms(weights, sizes)
	}
	return nil
}

// norms returns those of √weights ∘ sizes.
func norms(weights, sizes []float64) (euclidean, sum float64) {
	for i, size := range sizes {
		term := math.Sqrt(weights[i]) * size
		euclidean, sum = euclidean+term*term, sum+term
	}
	return math.Sqrt(euclidean), sum
}

// termSizes sets w to the largest term that went into each row, or on the upper side each column, times what their
// number adds. counts is scratch.
func (e *Evidence[T]) termSizes(side symbolic.Side, w, counts []float64) {
	f, m := e.Factor, e.Factor.Map
	clear(w)
	clear(counts)
	if f.Symmetric {
		side = lower
	}
	for k, s := range f.Sizes() {
		term := s.Term(f.Stable())
		for _, i := range m.Held(int32(k), side) {
			w[i], counts[i] = max(w[i], term), counts[i]+1
		}
	}
	f.A.Comm.Allreduce(comm.Bytes(w), comm.MaxFloat)
	comm.Sum(f.A.Comm, counts)
	for i, k := range m.NodeOf {
		w[i] = max(w[i], f.Sizes()[k].Block, e.entry) * max(1, counts[i]/longSum)
	}
}

// multiplierSquares sets t to 1 plus the sum of the squares in each row of Û, or on the lower side each column of L̂.
func (e *Evidence[T]) multiplierSquares(side symbolic.Side, t []float64) {
	panels, reals := e.Factor.Panels(), work.Reals[T]()
	if panels.Symmetric {
		side = lower
	}
	room := make([]float64, reals*panels.MaxWidth)
	for k := range panels.Nodes() {
		own := t[panels.First[k]:panels.First[k+1]]
		squares := sumSquares(room[:reals*len(own)], panels.Panel(k, side).Data)
		for i := range own {
			own[i] = (squares[reals*i] + squares[reals*i+reals-1]) * float64(reals) / 2
		}
	}
	comm.Sum(e.Factor.A.Comm, t)
	for i := range t {
		t[i]++
	}
}

// sumSquares sets sums to those of the squares in each real column of a packed panel, and returns them.
func sumSquares[T sparse.Scalar](sums []float64, panel []T) []float64 {
	rows, width := dense.Floats(panel), len(sums)
	clear(sums)
	for ; len(rows) >= 4*width; rows = rows[4*width:] {
		a, b, c, d := rows[:width], rows[width:][:width], rows[2*width:][:width], rows[3*width:][:width]
		for j := range sums {
			sums[j] += (a[j]*a[j] + b[j]*b[j]) + (c[j]*c[j] + d[j]*d[j])
		}
	}
	for ; len(rows) > 0; rows = rows[width:] {
		for j, x := range rows[:width] {
			sums[j] += x * x
		}
	}
	return sums
}
