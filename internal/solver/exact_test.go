package solver_test

import (
	"flag"
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
)

var (
	wildMatrices = flag.Uint64("wild", 400, "matrices for TestWildMatricesAgainstExactInverse; each is 16 cases")
	firstWild    = flag.Uint64("wild-from", 0, "the seed of the first of them")
)

// wildProblem has entries whose sizes are spread over up to 30 decades, independently or by rows and columns too.
func wildProblem(random *rand.Rand, symmetric bool) *problem {
	m := newProblem(2+random.IntN(7), random.IntN(4) == 0)
	if m.isComplex {
		m = newProblem(2+random.IntN(4), true)
	}
	decades, density, hollow := 6+9*random.Float64(), 0.2+0.6*random.Float64(), random.IntN(4) == 0
	size := func() complex128 { return complex(math.Pow(10, decades*(2*random.Float64()-1)), 0) }
	partner := random.Perm(m.n)
	for at := range m.a {
		if i, j := at/m.n, at%m.n; i == j && !hollow || j == partner[i] || random.Float64() < density {
			if m.set(i, j, m.draw(random)*size()); symmetric {
				m.set(j, i, m.at(i, j))
			}
		}
	}
	for i := 0; i < m.n && random.IntN(8) == 0; i++ {
		factor := size()
		for j := range m.n {
			m.a[i*m.n+j] *= factor
			m.a[j*m.n+i] *= factor
		}
	}
	return m
}

// sensitivity returns the most that an entry of the inverse x can change, to first order, when m's are rounded.
func (m *problem) sensitivity(x *problem, i, j int) (bound float64) {
	for at, value := range m.a {
		bound += cmplx.Abs(x.at(i, at/m.n) * value * x.at(at%m.n, j))
	}
	return bound * 0x1p-53
}

// wildCase returns a selection's error, as the rules define it, and the error that the plan reports.
func wildCase[T sparse.Scalar](m, x *problem, s, extra share, which solver.Selection, options solver.Options) (actual, reported float64, err error) {
	plan := solver.New(comm.Self())
	defer plan.Close()
	var extraPattern *sparse.Pattern
	selected := s
	if which == solver.Extra {
		extraPattern, selected = &extra.Pattern, extra
	}
	options.Prepare = which
	if err = plan.Analyse(s.Pattern, extraPattern, options); err != nil {
		return 0, 0, err
	}
	out := make([]T, plan.Entries(which))
	if err = solver.Compute(plan, valuesIn[T](m, s), which, out); err != nil {
		return 0, 0, err
	}
	var miss, largest, sensitivity float64
	rows, cols := selected.positions(which)
	for e, value := range out {
		want := x.at(rows[e], cols[e])
		miss, largest = max(miss, cmplx.Abs(widen(value)-want)), max(largest, cmplx.Abs(want))
	}
	for e := 0; e < len(out) && miss > 1e-8*largest; e++ {
		sensitivity = max(sensitivity, m.sensitivity(x, rows[e], cols[e]))
	}
	if miss == 0 || which != solver.Transposed && max(miss, largest) <= 128*sensitivity {
		return 0, plan.Stats().Accuracy, nil
	}
	return miss / largest, plan.Stats().Accuracy, nil
}

func TestWildMatricesAgainstExactInverse(t *testing.T) {
	const tolerance = 1e-8
	var cases, passed, automatic, refused int
	var worst float64
	trials := []uint64{10745, 23925, 51257, 58503} // whose errors lie next to the tolerance, or hide in exact cancellations
	for seed := range seeds(*wildMatrices) {
		trials = append(trials, *firstWild+seed)
	}
	for _, seed := range trials {
		random := rand.New(rand.NewPCG(seed, 12))
		options := solver.Options{Symmetric: random.IntN(3) == 0, MaxWidth: []int{0, 1, 2, 3}[random.IntN(4)], Ordering: order.Method(random.IntN(3))}
		m, triangle := wildProblem(random, options.Symmetric), sparse.Full
		if options.Symmetric {
			triangle = sparse.Triangle(random.IntN(3))
		}
		x, wanted := m.exactInverse(), newProblem(m.n, false)
		if x == nil {
			continue
		}
		for range 1 + random.IntN(3) {
			wanted.set(random.IntN(m.n), random.IntN(m.n), 1)
		}
		s, extra := m.deal(comm.Self(), seed, triangle), wanted.deal(comm.Self(), ^seed, sparse.Full)
		run := wildCase[float64]
		if m.isComplex {
			run = wildCase[complex128]
		}
		for which := range sparse.AllSelections.Each {
			var refusal error
			for options.Rung = 0; options.Rung <= solver.Threshold; options.Rung++ {
				actual, reported, err := run(m, x, s, extra, which, options)
				name := fmt.Sprintf("seed %d, selection %d, rung %d", seed, which, options.Rung)
				if cases++; options.Rung == 0 {
					refusal, automatic = err, automatic+1
				}
				switch code := fault.CodeOf(err); {
				case err != nil && code != fault.Inaccurate && code != fault.Singular:
					t.Errorf("%s: %v", name, err)
				case err != nil:
				case !(actual <= tolerance && reported <= tolerance):
					t.Errorf("%s: the error is %.1e, and %.1e is reported", name, actual, reported)
				case refusal != nil:
					t.Errorf("%s passes, but the whole ladder says: %v", name, refusal)
				default:
					passed, worst = passed+1, max(worst, actual)
				}
			}
			if refusal != nil {
				refused++
			}
		}
	}
	t.Logf("%d of %d cases passed, with errors up to %.1e; the whole ladder refused %d of %d", passed, cases, worst, refused, automatic)
	if refused*10_000 > automatic {
		t.Error("that is too many refusals for matrices that are insensitive to rounding")
	}
}
