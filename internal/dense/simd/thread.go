//go:build amd64 || arm64

package simd

// Pause tells the processor that the caller is spinning.
func Pause()

// MaskTraps gives the calling thread the default floating-point mode, with no traps.
func MaskTraps()
