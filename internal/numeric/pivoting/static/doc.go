// Package static finds what static pivoting needs, serially and from a whole matrix: a matching with its scaling (Match),
// a least-squares scaling (Centre), or the pivot order of a trial factorisation (Pivot).
package static
