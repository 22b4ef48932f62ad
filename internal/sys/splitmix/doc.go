// Package splitmix is the SplitMix64 generator of Steele, Lea and Flood, for numbers that all ranks must draw alike.
package splitmix
