// Package wide is double-double arithmetic on single numbers: each is the unevaluated sum of two float64s, and has about
// 106 bits (Dekker, "A floating-point technique for extending the available precision", 1971).
//
// The error of an operation is a few times Rounding, relative to its operands. That is all that a factorisation needs.
package wide
