package simd

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/pselinv/pselinv/internal/dense/wide"
)

// wideAt returns float i from a base on, with its rest from the other plane.
func wideAt(base unsafe.Pointer, i int32, low int) wide.Real {
	return wide.Real{High: *float(base, i), Low: *float(unsafe.Add(base, low), i)}
}

func setWide(base unsafe.Pointer, i int32, low int, x wide.Real) {
	*float(base, i), *float(unsafe.Add(base, low), i) = x.High, x.Low
}

// eachFloat visits the places that a segment pairs, in the store and in the packed row.
func (s Segment) eachFloat(visit func(store, packed int32)) {
	for store, packed := s.StoreMask, s.PackedMask; store != 0; store, packed = store&(store-1), packed&(packed-1) {
		visit(s.Store+int32(bits.TrailingZeros16(store)), s.Packed+int32(bits.TrailingZeros16(packed)))
	}
}

// AddWide is Move by Add in double-double, at any level. The packed matrix has its planes low apart.
func AddWide(rows *Rows, packed unsafe.Pointer, step, low int) {
	for i := range rows.Count {
		row, line := rows.row(i), unsafe.Add(packed, i*step)
		for _, s := range rows.Segments {
			s.eachFloat(func(store, packed int32) {
				setWide(row, store, rows.Low, wideAt(row, store, rows.Low).Add(wideAt(line, packed, low)))
			})
		}
	}
}

// multiplyWideGo is the plain Go twin of the wide kernels.
func multiplyWideGo(form Form, p *Product) {
	sign := math.Float64frombits(math.Float64bits(1) ^ p.Sign)
	for i, row := range unsafe.Slice(p.ARows, p.C.Count) {
		a, c := unsafe.Add(p.A, int(row)*p.ARow), p.C.row(i)
		for _, s := range p.C.Segments {
			if int(s.Packed) >= p.Length {
				break
			}
			s.eachFloat(func(store, packed int32) {
				var entry wide.Real
				if p.Keep != 0 {
					entry = wideAt(c, store, p.C.Low)
				}
				setWide(c, store, p.C.Low, entry.Add(dotWideGo(form, p, a, packed).Scale(sign)))
			})
		}
	}
}

// dotWideGo returns one float of a row of A times B.
func dotWideGo(form Form, p *Product, a unsafe.Pointer, at int32) (sum wide.Real) {
	tile := int32(Go.Tile(form))
	b, j := unsafe.Add(p.B, int(at/tile)*p.BTile), at%tile
	for k, step := range unsafe.Slice(p.ASteps, p.Depth) {
		x, y := unsafe.Add(a, int(step)*p.AStep), unsafe.Add(b, k*p.BStep)
		if sum = sum.Add(wideAt(x, 0, p.ALow).Mul(wideAt(y, j, p.BLow))); form == WideComplex {
			sum = sum.Add(wideAt(x, 1, p.ALow).Mul(wideAt(y, j^1, p.BLow)).Scale(float64(2*(j&1) - 1)))
		}
	}
	return sum
}
