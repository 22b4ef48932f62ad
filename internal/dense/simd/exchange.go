package simd

import "unsafe"

// MaxExchange is the largest order of an Exchange.
const MaxExchange = 64

// Exchange describes the inversion of a small real matrix by the exchange method, which moves no column:
// step k takes the largest entry of row k among the columns not yet used. Afterwards, unless a pivot
// was unusable, entry (Columns[i], j) of the inverse is entry (i, Columns[j]) of To.
type Exchange struct {
	From, To    unsafe.Pointer // From is only read; the rows of To are padded to a multiple of 8
	Step, Order int            // Step is that of From
	Columns     [MaxExchange]uint8
	Pivots      [MaxExchange]float64
}
