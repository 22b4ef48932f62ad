package wide

import (
	"math"
	"math/big"
	"math/cmplx"
	"math/rand/v2"
	"testing"
)

func exact(x Real) *big.Float {
	return new(big.Float).SetPrec(400).Add(big.NewFloat(x.High), big.NewFloat(x.Low))
}

func TestRealsMatchLongFloats(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 2))
	draw := func() Real { return Product(random.NormFloat64(), math.Exp(20*random.NormFloat64())) }
	for range 5000 {
		x, y, z := draw(), draw(), func() *big.Float { return new(big.Float).SetPrec(400) }
		for name, c := range map[string]struct {
			got  Real
			want *big.Float
			size float64
		}{
			"sum":        {x.Add(y), z().Add(exact(x), exact(y)), math.Abs(x.High) + math.Abs(y.High)},
			"product":    {x.Mul(y), z().Mul(exact(x), exact(y)), math.Abs(x.High * y.High)},
			"reciprocal": {x.Reciprocal(), z().Quo(big.NewFloat(1), exact(x)), math.Abs(1 / x.High)},
			"root":       {x.Mul(x).Sqrt(), z().Abs(exact(x)), math.Abs(x.High)},
		} {
			if miss, _ := z().Sub(exact(c.got), c.want).Float64(); !(math.Abs(miss) <= 16*Rounding*c.size) || c.got.High+c.got.Low != c.got.High {
				t.Fatalf("the %s of %v and %v is %v, off by %g", name, x, y, c.got, miss)
			}
		}
	}
}

func TestComplexReciprocalsAtAnyScale(t *testing.T) {
	random := rand.New(rand.NewPCG(3, 4))
	for range 1000 {
		size := math.Pow(10, 500*random.Float64()-250)
		z := Complex{Product(random.NormFloat64(), size), Product(random.NormFloat64(), size)}
		if miss := z.Mul(z.Reciprocal()).Add(Join(-1, 0)).High(); !(cmplx.Abs(miss) <= 32*Rounding) {
			t.Fatalf("%v times its reciprocal misses 1 by %g", z, miss)
		}
	}
}
