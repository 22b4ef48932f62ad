package wide

import "math"

// Complex is Re + i·Im.
type Complex struct{ Re, Im Real }

// Join returns high + low.
func Join(high, low complex128) Complex {
	return Complex{Real{real(high), real(low)}, Real{imag(high), imag(low)}}
}

// High returns the nearest complex128.
func (z Complex) High() complex128 { return complex(z.Re.High, z.Im.High) }

// Low returns the rest.
func (z Complex) Low() complex128 { return complex(z.Re.Low, z.Im.Low) }

// Add returns z + w.
func (z Complex) Add(w Complex) Complex { return Complex{z.Re.Add(w.Re), z.Im.Add(w.Im)} }

// Neg returns −z.
func (z Complex) Neg() Complex { return Complex{z.Re.Neg(), z.Im.Neg()} }

// Conj returns the conjugate.
func (z Complex) Conj() Complex { return Complex{z.Re, z.Im.Neg()} }

// Mul returns z·w.
func (z Complex) Mul(w Complex) Complex {
	return Complex{z.Re.Mul(w.Re).Add(z.Im.Mul(w.Im).Neg()), z.Re.Mul(w.Im).Add(z.Im.Mul(w.Re))}
}

// Scale returns z times a power of two.
func (z Complex) Scale(power float64) Complex { return Complex{z.Re.Scale(power), z.Im.Scale(power)} }

// Unit returns the power of two that brings z near 1 in size.
func (z Complex) Unit() float64 {
	_, exponent := math.Frexp(max(math.Abs(z.Re.High), math.Abs(z.Im.High)))
	return math.Ldexp(1, -exponent)
}

// Reciprocal returns 1/z. It squares z only after scaling, so that nothing overflows.
func (z Complex) Reciprocal() Complex {
	if z.Im.High == 0 {
		return Complex{Re: z.Re.Reciprocal()}
	}
	unit := z.Unit()
	z = z.Scale(unit)
	factor := z.Re.Mul(z.Re).Add(z.Im.Mul(z.Im)).Reciprocal()
	return Complex{z.Re.Mul(factor), z.Im.Mul(factor).Neg()}.Scale(unit)
}
