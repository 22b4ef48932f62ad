package simd

import "gonum.org/v1/gonum/floats"

func reflectGo(x, v []float64) { floats.AddScaled(x, -floats.Dot(v, x), v) }
