// Package dense holds the numeric kernels, generic over float64 and complex128, in double precision or in double-double.
//
// In go row-major matrices, views of scattered ones and a Workspace; results overwrite an argument. Mul is the plain
// product. Update and Project are the products of the two sweeps, which reach the ancestors' panels through relative
// indices and copy nothing of them. Invert, Split and SplitSymmetric factor a diagonal block. No call allocates once the
// workspace has seen its sizes.
//
// Products are blocked as in Goto and van de Geijn, "Anatomy of high-performance matrix multiplication" (2008), but only
// one operand is packed. The three-product complex form is analysed in Higham, "Stability of a method for multiplying
// complex matrices with three real matrix multiplications" (1992), and the symmetric rook pivoting is that of Ashcraft,
// Grimes and Lewis, "Accurate symmetric indefinite linear equation solvers" (1998).
package dense
