// Package order finds fill-reducing orders.
//
// A symmetric graph goes into Fill, or a distributed one into Parallel, and a sequence of its vertices comes out.
// Columns orders those of a matrix whose pivot rows are still to be chosen.
//
// Fill lets minimum degree and nested dissection compete, and spends on them what the expected arithmetic is worth.
// It plans by a model of both, never by a clock, so that equal arguments give equal sequences.
package order
