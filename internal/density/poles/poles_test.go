package poles

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"reflect"
	"strings"
	"sync"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/fault"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func pruned(spec Spec) (Expansion, error) { return Pruned(spec, 1e-7, 100) }

// finest asks for all that the spec's poles can give.
func finest(spec Spec) (Expansion, error) { return Rational(spec, Errors{Floor, 1e3 * Floor, 1e-8}) }

// deviation holds the largest errors against the closed forms: EDM and FDM relative to the range of
// energies, and DMu times the temperature.
type deviation struct{ dm, edm, fdm, dmu float64 }

// deviate samples Gap ≤ μ−ε ≤ DeltaE and Gap ≤ ε−μ ≤ above, evenly and logarithmically.
func deviate(e Expansion, s Spec, above float64) (d deviation) {
	const steps = 600
	t, size := s.Temperature, math.Abs(s.Mu)+s.DeltaE
	at := func(energy float64) {
		var dm, edm, fdm, dmu float64
		for l, z := range e.Shifts {
			g := 1 / (complex(energy, 0) - z)
			dm, edm, fdm, dmu = dm+imag(e.DM[l]*g), edm+imag(e.EDM[l]*g), fdm+imag(e.FDM[l]*g), dmu+imag(e.DMu[l]*g)
		}
		x := (energy - s.Mu) / t
		f := (1 - math.Tanh(x/2)) / 2
		d.dm = max(d.dm, math.Abs(dm-f))
		d.edm = max(d.edm, math.Abs(edm-energy*f)/max(size, math.Abs(energy)))
		d.fdm = max(d.fdm, math.Abs(fdm-t*(min(x, 0)-math.Log1p(math.Exp(-math.Abs(x)))))/max(size, math.Abs(energy)))
		d.dmu = max(d.dmu, math.Abs(t*dmu-f*(1-f)))
	}
	for i := range steps + 1 {
		part := float64(i) / steps
		for sign, end := range map[float64]float64{-1: s.DeltaE, 1: above} {
			at(s.Mu + sign*(s.Gap+part*(end-s.Gap)))
			at(s.Mu + sign*(s.Gap+t*math.Expm1(part*math.Log1p((end-s.Gap)/t))))
		}
	}
	return d
}

// rounding allows for the shifts, which hold μ to a relative 1e-16 only.
func rounding(s Spec) float64 { return 2e-14 + 2e-15*math.Abs(s.Mu)/s.Temperature }

func randomSpec(r *rand.Rand, mostPoles int) Spec {
	t := math.Pow(10, -4*r.Float64())
	return Spec{Count: 1 + r.IntN(mostPoles), Temperature: t, DeltaE: t * math.Pow(10, 7*r.Float64()), Mu: r.NormFloat64() * 30 * t}
}

func checkError(t *testing.T, e Expansion, s Spec, d deviation) {
	t.Helper()
	if !(d.dm <= 1.1*e.Error.Occupation+rounding(s) && e.Error.Occupation <= 2*d.dm+rounding(s)) {
		t.Errorf("%+v: Error is %.2e, but the closed form shows %.2e", s, e.Error.Occupation, d.dm)
	}
}

func TestContourMatchesPublishedNodes(t *testing.T) {
	e := must(Contour(Spec{Count: 4, Temperature: 0.05, DeltaE: 10, Mu: 0.1}))
	for l, want := range map[int][2]complex128{
		0: {0.307995571103 + 0.235691178263i, -5.606668436356e-3 + 6.588853919646e-3i},
		3: {-3.646258830035 - 3.306043317339i, -7.285094369171 - 4.956197527209i},
	} {
		if cmplx.Abs(e.Shifts[l]-want[0]) > 1e-12 || cmplx.Abs(2*e.DM[l]-want[1]) > 1e-12 {
			t.Errorf("pole %d is %v with weight %v, want %v", l, e.Shifts[l], 2*e.DM[l], want)
		}
	}
}

func TestContourRulesMeasureTheirError(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 1))
	for i := range 60 {
		s := randomSpec(r, 120)
		s.Gap = float64(i%3) / 2 * r.Float64() * s.DeltaE
		for _, e := range []Expansion{must(Contour(s)), must(pruned(s))} {
			if len(e.Shifts) != s.Count {
				t.Fatalf("%+v: %d poles", s, len(e.Shifts))
			}
			checkError(t, e, s, deviate(e, s, s.DeltaE))
		}
	}
}

func TestContourConvergesForEveryFunction(t *testing.T) {
	for _, ratio := range []float64{1, 3, 26, 1e3, 1e7} {
		for _, gap := range []float64{0, 0.1, 1} {
			s := Spec{Count: 281, Temperature: 0.01, DeltaE: 0.01 * ratio, Gap: 0.01 * ratio * gap, Mu: -0.1}
			if d := deviate(must(Contour(s)), s, s.DeltaE); !(max(d.dm, d.edm, d.fdm, d.dmu) < 1e-12) {
				t.Errorf("%+v: %+v", s, d)
			}
		}
	}
}

func TestPruningKeepsOnlySignificantPoles(t *testing.T) {
	s := Spec{Count: 40, Temperature: 0.0019, DeltaE: 10}
	e := must(pruned(s))
	if plain := must(Contour(s)); !(e.Error.Occupation < plain.Error.Occupation/100) {
		t.Errorf("pruned %g, plain %g", e.Error.Occupation, plain.Error.Occupation)
	}
	for l, z := range e.Shifts {
		pole, sampled := term{pole: z, weights: [3]complex128{e.DM[l]}}, 0.0
		for i := range 10000 {
			value := imag(e.DM[l] / (complex(s.DeltaE*(2*float64(i)/9999-1), 0) - z))
			sampled = max(sampled, value, -1e-4*value)
		}
		if math.Abs(pole.strength(s.DeltaE, pexsiTroughWeight)/sampled-1) > 1e-3 || 2*sampled < 1e-7/(100*2*40) {
			t.Errorf("pole %d peaks at %g; computed %g", l, sampled, pole.strength(s.DeltaE, pexsiTroughWeight))
		}
	}
	for _, c := range [][2]float64{{0, 10}, {1e300, 10}, {1e-7, 0}} {
		if e := must(Pruned(s, c[0], c[1])); len(e.Shifts) != s.Count || !(e.Error.Occupation < max(c[0], 1e-4)) {
			t.Errorf("tolerance and electrons %v: %d poles, error %g", c, len(e.Shifts), e.Error.Occupation)
		}
	}
}

func TestLongPrunedRulesKeepTheirBudget(t *testing.T) {
	for _, count := range []int{longestScan, longestScan + 1, 3000} {
		s := Spec{Count: count, Temperature: 0.0019, DeltaE: 10}
		e := must(pruned(s))
		if d := deviate(e, s, s.DeltaE); len(e.Shifts) != count || !(d.dm < 1e-7/(2*100)) {
			t.Errorf("%d poles of %d, with error %g", len(e.Shifts), count, d.dm)
		}
	}
}

// The bounds are the best that any of PEXSI's three tables gives with that many poles.
func TestRationalBeatsTabulatedExpansions(t *testing.T) {
	for count, bound := range map[int]float64{10: 1e-4, 20: 1e-9, 30: 1e-13, 40: 1e-13, 80: 1e-13} {
		for _, deltaE := range []float64{10, 5300 * 0.0019} {
			s := Spec{Count: count, Temperature: 0.0019, DeltaE: deltaE}
			if d := deviate(must(finest(s)), s, s.DeltaE); !(d.dm <= bound+rounding(s)) {
				t.Errorf("%d poles: error %g, want at most %g", count, d.dm, bound)
			}
		}
	}
}

func TestRationalServesEveryFunctionInDFT(t *testing.T) {
	for _, s := range []Spec{{40, 0.0019, 0, 80, -0.1}, {40, 0.015, 0, 20, 0.5}, {200, 0.0019, 0, 3, 0}} {
		e := must(finest(s))
		if d := deviate(e, s, 1e6*s.DeltaE); len(e.Shifts) > min(s.Count, 41) || !(max(d.dm, d.edm) < 2*Floor && d.fdm < 1e-12 && d.dmu < 1e-8) {
			t.Errorf("%+v: %d poles, %+v", s, len(e.Shifts), d)
		}
	}
}

func TestRationalIsNearOptimal(t *testing.T) {
	r := rand.New(rand.NewPCG(2, 2))
	specs := []Spec{{1, 1, 0, 1, 0}, {200, 1, 0, 1, 0}, {1, 1, 0, 1e7, 0}, {200, 1, 0, 1e7, 0}, {200, 1, 0, MaxRatio, 0}, {200, 1, 0, 117, 0}}
	for range 20 {
		specs = append(specs, randomSpec(r, 45))
	}
	for _, s := range specs {
		e := must(finest(s))
		d := deviate(e, s, 1e4*max(s.DeltaE, 32*s.Temperature))
		ratio := max(s.DeltaE/s.Temperature, 32)
		bound := max(20*math.Exp(-math.Pi*math.Pi*float64(s.Count)/(math.Log(ratio)+1)), Floor)
		if len(e.Shifts) > s.Count || !(e.Error.Occupation <= bound) {
			t.Errorf("%+v: %d poles with error %.2e, want at most %.2e", s, len(e.Shifts), e.Error.Occupation, bound)
		}
		checkError(t, e, s, d)
		slack := 1.1*e.Error.Occupation + rounding(s)
		if !(d.edm <= slack && d.fdm <= slack*(1+1e6*s.Temperature/s.DeltaE) && d.dmu <= 1e7*slack) {
			t.Errorf("%+v: %+v beside Error %.2e", s, d, e.Error.Occupation)
		}
		// |w| / Im z bounds the norm of a term, and so its share of the rounding in an inverse.
		for l, z := range e.Shifts {
			if !(imag(z) > 0 && cmplx.Abs(e.DM[l]) < 3*imag(z)) {
				t.Errorf("%+v: pole %v has weight %v", s, z, e.DM[l])
			}
		}
	}
}

func TestRationalBuysOnlyWhatIsAllowed(t *testing.T) {
	for _, depth := range []float64{30, 500, 4e4} {
		for _, tolerance := range []float64{1e-3, 1e-7, 1e-11} {
			s := Spec{Count: MaxCount, Temperature: 0.002, DeltaE: 0.002 * depth}
			e := must(Rational(s, Errors{tolerance, 1, 1}))
			if d, count := deviate(e, s, 1e3), Count(depth, tolerance); !(d.dm <= 1.1*tolerance) || len(e.Shifts) > count || len(e.Shifts) < 3*count/4 {
				t.Errorf("depth %g, tolerance %g: %d poles, where %d were predicted, with error %.1e", depth, tolerance, len(e.Shifts), count, d.dm)
			}
		}
	}
}

func uniform(s Spec, tolerance float64) Problem {
	return Problem{Mu: s.Mu, Temperature: s.Temperature, Low: s.Mu - s.DeltaE, GapBelow: s.Gap, GapAbove: s.Gap,
		Allowed: func(float64) Errors { return Errors{tolerance, 1, 1} }}
}

func TestAGapSavesPoles(t *testing.T) {
	s := Spec{Temperature: 0.002, DeltaE: 1, Mu: 0.4}
	without := uniform(s, 1e-8).Cheapest(nil, 1, 10, 40)
	s.Gap = 25 * s.Temperature
	with := uniform(s, 1e-8).Cheapest(nil, 1, 10, 40)
	if d := deviate(with.Expansion, s, 1e3); !(d.dm <= 1.1e-8) || len(with.Shifts) > len(without.Shifts)-2 {
		t.Errorf("%d poles with error %.1e, and %d without the gap", len(with.Shifts), d.dm, len(without.Shifts))
	}
}

func TestAFewMorePolesFollowMu(t *testing.T) {
	first := Spec{Temperature: 0.002, DeltaE: 1, Mu: 0.4}
	known := uniform(first, 1e-8).Cheapest(nil, 1, 10, 40).Shifts
	for move, most := range map[float64]int{0: 0, 0.01: 2, -1: 4, 3: 5, -10: 6} {
		s := first
		s.Mu, s.DeltaE = s.Mu+move*s.Temperature, s.DeltaE+move*s.Temperature
		e := uniform(s, 5e-8).Cheapest(known, 0, 2, 20).Expansion
		d := deviate(e, s, 1e3)
		if !reflect.DeepEqual(e.Shifts[:len(known)], known) || len(e.Shifts) > len(known)+most || !(d.dm <= 5.5e-8) {
			t.Errorf("a move by %g T takes %d more poles, with error %.1e", move, len(e.Shifts)-len(known), d.dm)
		}
		checkError(t, e, s, d)
	}
}

func TestMomentsNeverProveAFalseGap(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 3))
	for range 40 {
		below, above := 0.02+0.2*r.Float64(), 0.02+0.2*r.Float64()
		levels := []float64{-below, above}
		for range r.IntN(200) {
			levels = append(levels, -below-r.Float64(), above+3*r.Float64())
		}
		shifts, traces := make([]complex128, 12), make([]complex128, 12)
		for l := range shifts {
			shifts[l] = complex(0, 3*math.Pow(0.55, float64(l)))
			for _, level := range levels {
				traces[l] += 1 / (complex(level, 0) - shifts[l])
			}
		}
		m := NewMoments(0, shifts, traces, 1e-14)
		if low, high := m.Gap(0); !(low <= below && high <= above && min(low, high) > min(below, above)/2) {
			t.Errorf("the gap is %g and %g, not %g and %g", below, above, low, high)
		}
		for l, z := range shifts {
			var trace complex128
			for _, node := range m.Quadrature() {
				trace += complex(node.Mass, 0) / (complex(node.Energy, 0) - z)
			}
			if !(cmplx.Abs(trace/traces[l]-1) < 1e-6) {
				t.Errorf("the quadrature's trace at %v is %v, not %v", z, trace, traces[l])
			}
		}
	}
}

// TestTables logs those of docs/poles.md.
func TestTables(t *testing.T) {
	for _, count := range []int{10, 15, 20, 25, 30, 40, 60, 80} {
		s := Spec{Count: count, Temperature: 0.0019, DeltaE: 10}
		fit := must(Rational(s, Errors{Floor, 1, 1}))
		plain, short, fitted := deviate(must(Contour(s)), s, s.DeltaE).dm, deviate(must(pruned(s)), s, s.DeltaE).dm, deviate(fit, s, s.DeltaE).dm
		if t.Logf("| %d | %.0e | %.0e | %.0e, with %d |", count, plain, short, fitted, len(fit.Shifts)); !(fitted < short && short < plain) {
			t.Errorf("with %d poles the rules are out of order", count)
		}
	}
	for _, tolerance := range []float64{1e-6, 1e-9, 1e-12} {
		row := fmt.Sprintf("| %g |", tolerance)
		for _, depth := range []float64{1e2, 1e3, 1e4, 1e5, 1e6, 1e7} {
			row += fmt.Sprintf(" %d |", len(must(Rational(Spec{Count: MaxCount, Temperature: 1, DeltaE: depth}, Errors{tolerance, 1, 1})).Shifts))
		}
		t.Log(row)
	}
	known := uniform(Spec{Temperature: 1, DeltaE: 500}, 1e-8).Cheapest(nil, 1, 10, 40).Shifts
	for _, move := range []float64{0.01, 1, 3, 10, 100} {
		moved := uniform(Spec{Temperature: 1, DeltaE: 500 + move, Mu: move}, 5e-8).Cheapest(known, 0, 2, 20)
		t.Logf("| %g | %d + %d |", move, len(known), len(moved.Shifts)-len(known))
	}
}

func TestResultsAreRepeatableAndPrivate(t *testing.T) {
	s := Spec{Count: 17, Temperature: 0.01, DeltaE: 7, Mu: 0.3}
	want := must(finest(s))
	var group sync.WaitGroup
	for worker := range 4 {
		group.Go(func() {
			for i := range cacheSize { // evicts the entry, so that it is computed again
				must(finest(Spec{Count: 1, Temperature: 1, DeltaE: 50 * math.Pow(1.1, float64(i+cacheSize/2*worker))}))
				got := must(finest(s))
				if !reflect.DeepEqual(got, want) {
					t.Error("the same arguments gave other bits")
					return
				}
				clear(got.Shifts)
				clear(got.DM)
			}
		})
	}
	group.Wait()
}

func TestBadArgumentsAreRefused(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	expect := func(words string) func(any, error) {
		return func(_ any, err error) {
			t.Helper()
			if fault.CodeOf(err) != fault.Argument || !strings.Contains(err.Error(), words) {
				t.Errorf("got %v, want a complaint about %q", err, words)
			}
		}
	}
	for words, specs := range map[string][]Spec{
		"number of poles":    {{0, 1, 0, 9, 0}, {-2, 1, 0, 9, 0}, {MaxCount + 1, 1, 0, 9, 0}},
		"the temperature is": {{4, 0, 0, 9, 0}, {4, nan, 0, 9, 0}, {4, inf, 0, 9, 0}},
		"deltaE is":          {{4, 1, 0, 0, 0}, {4, 1, 0, nan, 0}, {4, 1, 0, inf, 0}, {4, 1e-300, 0, 1e300, 0}},
		"gap":                {{4, 1, -1, 9, 0}, {4, 1, 10, 9, 0}, {4, 1, nan, 9, 0}},
		"chemical potential": {{4, 1, 0, 9, nan}, {4, 1, 0, 9, -inf}},
	} {
		for _, s := range specs {
			expect(words)(Contour(s))
			expect(words)(pruned(s))
			expect(words)(finest(s))
		}
	}
	good := Spec{4, 1, 0, 9, 0}
	expect("tolerance")(Pruned(good, nan, 1))
	expect("electron count")(Pruned(good, 1e-7, -1))
}

// BenchmarkRational times a fit with nothing cached, up to the largest that can be asked for.
func BenchmarkRational(b *testing.B) {
	for _, ratio := range []float64{5300, 1e6, MaxRatio} {
		b.Run(fmt.Sprintf("ratio=%g", ratio), func(b *testing.B) {
			for b.Loop() {
				uniform(Spec{Temperature: 1, DeltaE: ratio}, Floor).Cheapest(nil, 1, Count(ratio, Floor), mostRational)
			}
		})
	}
}

// BenchmarkContourRules moves deltaE at each call, to miss the cache.
func BenchmarkContourRules(b *testing.B) {
	for _, count := range []int{120, MaxCount} {
		s := Spec{Count: count, Temperature: 0.0019, DeltaE: 10}
		for name, expand := range map[string]func(Spec) (Expansion, error){"plain": Contour, "pruned": pruned} {
			b.Run(fmt.Sprintf("%s/poles=%d", name, count), func(b *testing.B) {
				for b.Loop() {
					s.DeltaE += 1e-6
					must(expand(s))
				}
			})
		}
	}
}

// Each shift has a near twin, so least squares gain a little from large weights of opposite sign.
func TestRestraintKeepsTheWeightsSmall(t *testing.T) {
	s := Spec{Temperature: 0.002, DeltaE: 1, Mu: 0.4}
	p := uniform(s, 1e-11)
	shifts := uniform(s, 1e-9).Cheapest(nil, 1, 10, 40).Shifts
	for _, z := range shifts {
		shifts = append(shifts, z+complex(0, 1e-9*imag(z)))
	}
	gain := func(e Expansion) (most float64) {
		for l, z := range e.Shifts {
			most = max(most, cmplx.Abs(e.DM[l])/imag(z))
		}
		return most
	}
	free := p.Fit(shifts, 0)
	p.Restraint = 4
	restrained := p.Fit(shifts, 0)
	if d := deviate(restrained.Expansion, s, 1e3); !(gain(restrained.Expansion) < gain(free.Expansion)/10 && d.dm <= 1.1e-9) {
		t.Errorf("the weights go from %.1e to %.1e, and the error is %.1e", gain(free.Expansion), gain(restrained.Expansion), d.dm)
	}
}
