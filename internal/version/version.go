package version

// Number is the release, as major.minor.patch. CMake reads it from this line,
// and a test holds the C header and the Fortran module to it. The soname
// ends in major.minor.
const Number = "0.2.0"
