// Package version holds the release number.
package version

// Number is the release, as major.minor.patch. CMake reads it from this line,
// and a test holds include/pselinv.h to it. The major number is the soname's.
const Number = "0.1.0"
