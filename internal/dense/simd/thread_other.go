//go:build !amd64 && !arm64

package simd

// Pause does nothing on this architecture.
func Pause() {}

// MaskTraps does nothing on this architecture.
func MaskTraps() {}
