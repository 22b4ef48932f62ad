package simd

import (
	"math"
	"unsafe"
)

// The plain Go twins of the assembly, on vectors of four.

type vector = [4]float64

func multiplyGo(form Form, p *Product) {
	if form == WideReal || form == WideComplex {
		multiplyWideGo(form, p)
		return
	}
	for i, row := range unsafe.Slice(p.ARows, p.C.Count) {
		a, c := unsafe.Add(p.A, int(row)*p.ARow), p.C.row(i)
		var sum vector
		fresh := true
		for _, s := range p.C.Segments {
			at := int(s.Packed)
			if at >= p.Length {
				break
			}
			if fresh {
				sum = dotGo(form, p, a, unsafe.Add(p.B, at/12*p.BTile+at%12*8), min(p.Length-at, 4))
			}
			fresh = s.Last != 0
			for element := range int32(4) {
				if s.StoreMask>>element&1 != 0 {
					entry := float(c, s.Store+element)
					*entry = math.Float64frombits(math.Float64bits(*entry)&p.Keep) +
						math.Float64frombits(math.Float64bits(sum[element])^p.Sign)
				}
			}
		}
	}
}

// dotGo returns a row of A times one vector of B's columns. Elements past the length repeat earlier ones.
func dotGo(form Form, p *Product, a, b unsafe.Pointer, length int) vector {
	var s0, s1, s2, s3 float64
	if form == Real {
		j1, j2, j3 := int32(min(1, length-1)), int32(min(2, length-1)), int32(length-1)
		for k, step := range unsafe.Slice(p.ASteps, p.Depth) {
			x, y := *(*float64)(unsafe.Add(a, int(step)*p.AStep)), unsafe.Add(b, k*p.BStep)
			s0, s1, s2, s3 = s0+x**float(y, 0), s1+x**float(y, j1), s2+x**float(y, j2), s3+x**float(y, j3)
		}
		return vector{s0, s1, s2, s3}
	}
	var z0, z1 complex128
	for k, step := range unsafe.Slice(p.ASteps, p.Depth) {
		x, y := *(*complex128)(unsafe.Add(a, int(step)*p.AStep)), unsafe.Add(b, k*p.BStep)
		z0 += x * *(*complex128)(y)
		z1 += x * *(*complex128)(unsafe.Add(y, 8*(length-2)))
	}
	return vector{real(z0), imag(z0), real(z1), imag(z1)}
}

func moveGo(way Way, rows *Rows, packed unsafe.Pointer, step int) {
	for i := range rows.Count {
		row, line := rows.row(i), unsafe.Add(packed, i*step)
		for _, s := range rows.Segments {
			if s.StoreMask == 15 && way != Add {
				to, from := (*vector)(unsafe.Pointer(float(line, s.Packed))), (*vector)(unsafe.Pointer(float(row, s.Store)))
				if way == Scatter {
					to, from = from, to
				}
				*to = *from
				continue
			}
			for element := range int32(4) {
				switch {
				case s.StoreMask>>element&1 == 0:
				case way == Gather:
					*float(line, s.Packed+element) = *float(row, s.Store+element)
				case way == Scatter:
					*float(row, s.Store+element) = *float(line, s.Packed+element)
				default:
					*float(row, s.Store+element) += *float(line, s.Packed+element)
				}
			}
		}
	}
}

func transposeGo[T float64 | complex128](t *Transposition) {
	var entry T
	size := int(unsafe.Sizeof(entry))
	for first := 0; first < t.Rows; first += 8 {
		last := min(first+8, t.Rows)
		for j := range t.Cols {
			to, from := unsafe.Add(t.To, j*t.ToStep), unsafe.Add(t.From, j*size)
			for i := first; i < last; i++ {
				*(*T)(unsafe.Add(to, i*size)) = *(*T)(unsafe.Add(from, i*t.FromStep))
			}
		}
	}
}

func transposeAnyGo(form Form, t *Transposition) {
	if form == Real {
		transposeGo[float64](t)
	} else {
		transposeGo[complex128](t)
	}
}
