// Package numerictest factors small matrices with no ladder and no check, for the tests of the packages that judge factors.
package numerictest
