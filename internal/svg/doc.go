// Package svg frames the pictures of the command and the benchmark, which write their own shapes.
package svg
