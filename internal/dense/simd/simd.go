// Package simd holds the innermost loops of package dense, in assembly with plain Go twins.
package simd
