// Package verify judges results, and changes nothing. In go a factor and then its inverse, with a tolerance; out comes a
// Report that is the same on all ranks, and a Result that hands out the entries which were judged.
//
// An inversion overwrites the factor, so Evidence is taken from the factor first. It has three grades, each dearer than
// the one before, and the caller says how far to go:
//
//   - The growth of the factor's terms bounds the error for nothing, and proves most results.
//   - A probe sends random rounding errors through the substitutions, and gives a figure for each entry. It is a
//     small-sample statistical estimate, as in Kenney and Laub.
//   - Refined solves measure the error in a few lines, for entries that are too small beside the others for any estimate.
//
// After the inversion, the row and column sums of A ∘ A⁻ᵀ show errors that the estimates did not foresee.
// Calls are collective unless they say otherwise.
package verify
