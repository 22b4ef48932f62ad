// Package refine solves with a factor, and makes the solutions as good as the matrix allows. In go a Numeric and
// right-hand sides in the caller's distribution; out come solutions with their componentwise backward errors.
// The method and its measure of error are those of Arioli, Demmel and Duff, "Solving sparse linear
// systems with sparse backward error".
//
// With residuals in double-double it also finds what package verify takes as the truth: lines of an inverse, and
// vectors that a singular matrix annihilates. Calls are collective.
package refine
