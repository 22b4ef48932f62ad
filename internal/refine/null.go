package refine

import (
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

const (
	// iterations leave nothing of the start, however badly the matrix is scaled.
	iterations = 3
	// worstRow is the largest residual of a null vector, over their mean.
	worstRow = 16
	// A scaling is sound if rows and columns were within 2^soundSpread of each other.
	soundSpread = 64
	// polishingSteps take a random vector to a null vector. The last changes no true element by more than polished.
	polishingSteps = 4
	polished       = 1e-6
)

// DistanceToSingular seeks a vector with A x ≈ 0. It returns a relative change in A's values that makes A singular, and
// a line that depends on the others. The factor only proposes the vector, and A itself is the judge. So a poor factor
// gives too large a distance.
func DistanceToSingular[T sparse.Scalar](f *numeric.Numeric[T]) (distance float64, line int, err error) {
	s, err := NewSystem(f, Plain, 1)
	if err != nil {
		return 0, 0, err
	}
	arena := offheap.Arena{Parent: &f.Space.Arena}
	defer arena.Free()
	arrays, err := wideArrays[T](f.A.Comm, &arena, 3, f.A.N)
	if err != nil {
		return 0, 0, err
	}
	r, x, y := residual[T]{s, arrays[0]}, arrays[1], arrays[2]
	if f.NoPivot >= 0 {
		distance, line = r.byRefinement(y)
	} else {
		distance, line = r.byIteration(x, y)
	}
	return distance, line, nil
}

// byIteration also finds y with Aᵀ y ≈ 0. The change that makes both exact is, to first order,
//
//	max(|y|ᵀ |A x|, |Aᵀ y|ᵀ |x|) / |y|ᵀ |A| |x|.
//
// That is also small for a column and a row of A⁻¹ that cross at a zero. Those miss one equation each, which shows if
// the scaling is sound.
func (r residual[T]) byIteration(x, y dense.Array[T]) (distance float64, line int) {
	if r.Scaling.Spread > soundSpread {
		return math.Inf(1), 0
	}
	r.draw(false, x)
	r.draw(true, y)
	for range iterations {
		r.iterate(true, y, x)
		r.iterate(false, x, y)
	}
	ofColumns, _ := r.weigh(true, y, x)
	ofRows, line := r.weigh(false, x, y)
	return max(ofRows, ofColumns), line
}

// byRefinement serves a factor that has 1 in place of a missing pivot, whose own inverse is not large. It refines a
// random solution of Aᵀ y = 0, drops the elements that do not settle, and returns the backward error (Oettli and Prager).
func (r residual[T]) byRefinement(y dense.Array[T]) (distance float64, line int) {
	r.draw(true, y)
	for range polishingSteps {
		r.set(-1, y)
		r.improve(y, false)
	}
	var largest float64
	for i, change := range r.x {
		if !(dense.Abs1(change) < polished*dense.Abs1(y.Data[i])) {
			y.Part(i, 1).Clear()
		} else if size := scale.TimesTwoTo(dense.Abs1(y.Data[i]), -r.unknowns.exponents[i]); size > largest {
			largest, line = size, i
		}
	}
	if largest == 0 {
		return math.Inf(1), 0
	}
	r.set(1, y)
	for i, miss := range r.product {
		if miss != 0 {
			distance = max(distance, dense.Abs1(miss)/r.magnitude[i])
		}
	}
	return distance, line
}

// set makes the residual sign times A x.
func (r residual[T]) set(sign float64, x dense.Array[T]) {
	r.clear()
	r.addProduct(sign, r.Values, false, x)
	r.finish()
}

func wideArrays[T sparse.Scalar](c comm.Comm, arena *offheap.Arena, count, length int) ([]dense.Array[T], error) {
	memory, err := offheap.Make[T](arena, 2*count*length)
	if err = comm.Agree(c, err); err != nil {
		return nil, err
	}
	var arrays []dense.Array[T]
	for part := range slices.Chunk(memory, 2*length) {
		arrays = append(arrays, dense.InPlanes(part, 2))
	}
	return arrays, nil
}

// draw sets x to random unknowns that the scaling takes near 1.
func (r residual[T]) draw(transposed bool, x dense.Array[T]) {
	r.orient(transposed)
	for i, exponent := range r.unknowns.exponents {
		x.Data[i] = dense.Real[T](scale.TimesTwoTo(r.Space.Probe[i], exponent))
	}
}

// iterate is a step of the power method for A⁻¹ Ã, where Ã is |A| with the signs that raise x most, by the other vector.
// An eigenvalue μ makes A − Ã/μ singular, and no scaling of A changes it.
func (r residual[T]) iterate(transposed bool, x, other dense.Array[T]) {
	r.orient(transposed)
	copy(r.x, x.Data)
	r.multiply()
	for i, weight := range other.Data {
		if r.product[i] = dense.Real[T](r.magnitude[i]); dense.Abs1(weight) > 0 {
			r.product[i] *= dense.Conj(weight) / dense.Real[T](dense.Abs1(weight))
		}
	}
	r.correct()
	_, exponent := math.Frexp(dense.Largest(r.correction.Data))
	for i, position := range r.unknowns.at {
		x.Data[i] = timesTwoTo(r.correction.Data[position], r.unknowns.exponents[i]-int32(exponent))
	}
}

// weigh returns |weights|ᵀ |A x| / |weights|ᵀ |A| |x| unless the worst row shows more, and the equation with the largest terms.
func (r residual[T]) weigh(transposed bool, x, weights dense.Array[T]) (ratio float64, heaviest int) {
	r.orient(transposed)
	r.set(1, x)
	var misses, terms, most float64
	for i, weight := range weights.Data {
		term := dense.Abs1(weight) * r.magnitude[i]
		if misses, terms = misses+dense.Abs1(weight)*dense.Abs1(r.product[i]), terms+term; term > most {
			most, heaviest = term, i
		}
	}
	if !(terms > 0 && terms <= math.MaxFloat64) {
		return math.Inf(1), heaviest
	}
	return max(misses/terms, r.normwise()/worstRow), heaviest
}

func timesTwoTo[T sparse.Scalar](value T, exponent int32) T {
	var result [1]T
	addScaled(result[:], []T{value}, exponent)
	return result[0]
}
