package wide

import "math"

// Rounding is the unit roundoff.
const Rounding = 0x1p-106

// Real is High + Low, where High is the nearest float64.
type Real struct{ High, Low float64 }

// Sum returns a + b exactly.
func Sum(a, b float64) Real {
	total := a + b
	added := total - a
	return Real{total, (a - (total - added)) + (b - added)}
}

// Product returns a·b exactly. The conversion keeps the compiler from fusing the product into a later sum.
func Product(a, b float64) Real {
	product := float64(a * b)
	return Real{product, math.FMA(a, b, -product)}
}

func normalised(high, low float64) Real {
	total := high + low
	return Real{total, low - (total - high)}
}

// Add returns x + y.
func (x Real) Add(y Real) Real {
	s := Sum(x.High, y.High)
	return normalised(s.High, s.Low+(x.Low+y.Low))
}

// Neg returns −x.
func (x Real) Neg() Real { return Real{-x.High, -x.Low} }

// Mul returns x·y.
func (x Real) Mul(y Real) Real {
	p := Product(x.High, y.High)
	return normalised(p.High, p.Low+(x.High*y.Low+x.Low*y.High))
}

// Scale returns x times a power of two.
func (x Real) Scale(power float64) Real { return Real{x.High * power, x.Low * power} }

// Reciprocal returns 1/x, by one Newton step.
func (x Real) Reciprocal() Real {
	r := 1 / x.High
	return normalised(r, r*(math.FMA(-x.High, r, 1)-x.Low*r))
}

// Sqrt returns the root of a positive x, by one Newton step.
func (x Real) Sqrt() Real {
	r := math.Sqrt(x.High)
	return normalised(r, (math.FMA(-r, r, x.High)+x.Low)/(2*r))
}
