// Package cast views memory as elements of another type.
package cast
