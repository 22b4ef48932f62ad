package verify

import "github.com/pselinv/pselinv/internal/numeric"

const (
	rounding = numeric.Rounding
	// wideRounding is that of double-double, with room for its looser sums and for growth inside a pivot block.
	wideRounding = 0x1p-102

	// The margins are the most by which a figure has been seen to understate the error, with some to spare.
	growthMargin   = 32
	probeMargin    = 8
	localMargin    = 16   // of the worst single sum
	coherentMargin = 4    // of all sums together
	sampleMargin   = 1000 // of some lines, taken for all

	// The growth allows for errors that reach so many times further through Û⁻¹ and L̂⁻¹ than one supernode takes them.
	usualReach = 16

	// firstOrder bounds the change in A⁻¹, as a part of itself, up to which the estimates hold.
	firstOrder = 1e-3
	// The growth must promise this part of the tolerance, or a probe is taken. Failing without one costs an inversion.
	promise = 1. / 4
	// longSum terms that are added one by one may lose one more rounding error, all the same way.
	longSum = 16
	// probeFloats is the random vectors of a probe, in real numbers a row.
	probeFloats = 8

	// lastDigits is a relative change in A's values that stays within their last two digits.
	lastDigits = 64 * rounding
	// suspectCondition is that of a factor whose matrix may be singular.
	suspectCondition = 1e13

	// The most lines that are measured, in double precision and in double-double.
	mostLines, mostWideLines = 8, 16
	// A selection is zero if it and its error are within so many times its sensitivity to rounding.
	zeroWithin = 32

	// RoundingAsymmetry is as symmetric as values can be asked to be.
	RoundingAsymmetry = 1e-12
)
