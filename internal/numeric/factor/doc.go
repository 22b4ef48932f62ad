// Package factor is the numeric factorisation, in block form. In go panels that hold a matrix; out come the same panels
// with its factor, and Notes on the pivots and on the sizes of the terms.
//
// For a supernode with the diagonal block D, the rows E below it and the columns B right of it, it leaves
//
//	D⁻¹,   L̂ = E D⁻¹,   Ûᵀ = (D⁻¹ B)ᵀ
//
// in their places, and subtracts E D⁻¹ B from the ancestors: a right-looking supernodal LU with static pivoting, as in
// Li and Demmel's SuperLU_DIST, but no pivot is ever replaced. A symmetric matrix has B = Eᵀ and keeps no Û.
//
// The update is left·rightᵀ with left = E V and right = (W B)ᵀ, where D⁻¹ = V W. The fast way takes W = I.
// The stable way takes V and W from a rook-pivoted factorisation of D, and stays accurate when D is ill-conditioned.
// Double-double takes it, and so does an inertia, for the signs of its pivots.
package factor
