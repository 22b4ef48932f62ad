// Package cast views memory as elements of another type, and a scalar of any kind as a complex number.
package cast
