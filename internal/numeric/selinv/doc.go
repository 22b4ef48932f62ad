// Package selinv is the selected inversion of Jacquelin, Lin and Yang, "PSelInv: a distributed memory parallel algorithm
// for selected inversion: the non-symmetric case". In go panels that hold a factor; out come the same panels with
// X = A⁻ᵀ, and the size of each supernode's part of it. From the roots down:
//
//	X[K,C] = − L̂ᵀ X[R,C]
//	X[R,K] = − X[R,C] Ûᵀ
//	X[K,K] = D⁻ᵀ − L̂ᵀ X[R,K]
//
// A symmetric matrix has Ûᵀ = L̂ and stores half of X[R,R]. The first two lines then give the two halves of one sum.
package selinv
