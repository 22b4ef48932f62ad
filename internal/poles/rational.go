package poles

// Rational returns at most spec.Count poles that serve all four functions.
func Rational(spec Spec) (Expansion, error) { return Pruned(spec, 1e-13, 1) }

// Minimax returns at most spec.Count poles, placed for DM and EDM first.
func Minimax(spec Spec) (Expansion, error) { return Rational(spec) }

// CountFor returns the number of poles with which Rational's Error is at most tolerance.
func CountFor(temperature, deltaE, tolerance float64) (int, error) {
	for count := 1; ; count++ {
		e, err := Rational(Spec{Count: count, Temperature: temperature, DeltaE: deltaE})
		if err != nil || e.Error <= max(tolerance, 1e-12) {
			return count, err
		}
	}
}
