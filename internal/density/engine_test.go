package density_test

import (
	"cmp"
	"fmt"
	"math"
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/density/eigen"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/densitytest"
	"github.com/pselinv/pselinv/internal/testkit/local"
	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

// chain is a dimerised ring with overlaps. It is an insulator at half filling, and a metal at others.
func chain(n int, potential func(i int) float64) *densitytest.Pencil {
	return densitytest.Of(densitytest.Spec{N: n}, func(i, j int) (h, s complex128) {
		switch i - j {
		case 0:
			return complex(potential(i), 0), 1
		case 1, n - 1:
			return complex(-0.25-0.08*float64(i%2), 0), 0.1
		}
		return 0, 0
	})
}

func flat(int) float64 { return 0 }

func spins(seed uint64, n int, weights ...float64) (team []weighted) {
	for c, weight := range weights {
		team = append(team, weighted{densitytest.New(densitytest.Spec{N: n, Seed: seed, Complex: true, Split: 0.4 * float64(c)}), weight})
	}
	return team
}

func sharedMu(t *testing.T, c comm.Comm, perPole int, teams ...[]weighted) {
	h := newClient[complex128](t, c, density.Options{RanksPerPole: perPole}, teams...)
	defer h.Close()
	for _, route := range routes() {
		h.check(density.Request{Electrons: 9.5, Temperature: 0.02, Spin: 1, Accuracy: 1e-7, Method: route})
	}
}

func TestChannelsShareMu(t *testing.T) {
	for _, layout := range [][2]int{{1, 0}, {3, 0}, {4, 2}} {
		local.Run(layout[0], 1, func(c comm.Comm) { sharedMu(t, c, layout[1], spins(1, 20, 1.0/3, 2.0/3, 0)) })
	}
	local.Run(4, 2, func(c comm.Comm) { sharedMu(t, c, 0, spins(1, 20, 0.25, 0.25), spins(2, 14, 0.5)) })
}

// The second rank starts again without fused multiply-adds, and so rounds like another processor.
func TestOnRealRanks(t *testing.T) {
	const unlike = "cpu.fma=off"
	if cmp.Or(os.Getenv("OMPI_COMM_WORLD_RANK"), os.Getenv("PMI_RANK")) == "1" && os.Getenv("GODEBUG") != unlike {
		t.Setenv("GODEBUG", unlike)
		t.Fatal(syscall.Exec(os.Args[0], os.Args, os.Environ()))
	}
	mpitest.Run(t, 4, func(c comm.Comm) {
		sharedMu(t, c, 0, spins(1, 20, 0.25, 0.25), spins(2, 14, 0.5))
		sharedMu(t, c, 2, spins(3, 24, 1))
	})
}

func TestALaterStepStartsFromTheLast(t *testing.T) {
	const n = 120
	for name, electrons := range map[string]float64{"an insulator": n, "a metal": 1.125 * n} {
		t.Run(name, func(t *testing.T) {
			onRanks(t, 1, density.Options{}, chain(n, flat), func(h *client[float64]) {
				request := density.Request{Electrons: electrons, Temperature: 0.0019, Accuracy: 1e-7, Method: density.Poles}
				h.onlyDM()
				if first := h.check(request); first.Inversions > 22 || first.Counts > 12 {
					t.Errorf("the first step took %d inversions and %d counts", first.Inversions, first.Counts)
				}
				h.load(alone(chain(n, func(i int) float64 { return 1e-4 * math.Sin(float64(i)) })))
				h.onlyDM()
				if later := h.check(request); later.Inversions > 18 || later.Counts > 2 {
					t.Errorf("the next step took %d inversions and %d counts", later.Inversions, later.Counts)
				}
			})
		})
	}
}

func TestHintsThatTurnOutFalseCostNoAccuracy(t *testing.T) {
	const n = 40
	onRanks(t, 2, density.Options{}, chain(n, flat), func(h *client[float64]) {
		for _, potential := range []func(int) float64{
			flat,
			func(i int) float64 { return map[int]float64{5: 0.3}[i] }, // a level in the gap
			func(int) float64 { return 0.09 },                         // the last μ in a band
			func(i int) float64 { return map[int]float64{5: -30}[i] }, // a level below the bounds
			func(int) float64 { return 4 },
		} {
			h.load(alone(chain(n, potential)))
			h.check(density.Request{Electrons: n, Temperature: 0.002, Accuracy: 1e-6, Method: density.Poles})
		}
	})
}

func TestInversesThatDoNotFitAreComputedAgain(t *testing.T) {
	p, request := densitytest.New(densitytest.Spec{N: 60, Complex: true}), density.Request{Electrons: 50, Temperature: 0.02, Accuracy: 1e-6, Method: density.Poles}
	free := checkStep(t, 1, density.Options{}, p, request)
	// The limits leave different crumbs beside the inverses that do fit.
	for _, bytes := range []int{6, 8, 10} {
		limit := free.PeakBytes - int64(free.Poles*len(p.H)*bytes)
		tight := checkStep(t, 1, density.Options{Solver: solver.Options{MemoryLimit: limit}}, p, request)
		if free.Inversions != free.Poles || tight.Inversions <= tight.Poles || tight.Inversions > 2*tight.Poles || tight.PeakBytes > limit {
			t.Errorf("without a limit %+v; within %d bytes %+v", free, limit, tight)
		}
	}
}

func TestTheRoute(t *testing.T) {
	p, request := densitytest.New(densitytest.Spec{N: 20}), density.Request{Electrons: 15, Temperature: 0.1, Accuracy: 1e-5}
	expect := func(want density.Method) {
		t.Helper()
		if got := checkStep(t, 2, density.Options{}, p, request).Method; got != want {
			t.Errorf("%+v took the route %v, not %v", request, got, want)
		}
	}
	t.Setenv("PSELINV_DENSITY_METHOD", "poles")
	expect(density.Poles)
	if t.Setenv("PSELINV_DENSITY_METHOD", "dense"); eigen.Available {
		expect(density.Dense)
	}
	request.Poles = 30
	expect(density.Poles)
	t.Setenv("PSELINV_DENSITY_METHOD", "lapack")
	onRanks(t, 2, density.Options{}, p, func(h *client[float64]) {
		h.refuses(density.Request{Electrons: 15, Temperature: 0.1}, fault.Argument, "PSELINV_DENSITY_METHOD")
	})
}

func TestAutoTakesPolesForALongWireOnly(t *testing.T) {
	for n, want := range map[int]density.Method{60: routes()[len(routes())-1], 3000: density.Poles} {
		pattern := sparse.Pattern{N: int64(n), Count: int64(n), Pointers: sparse.Integers{Narrow: []int32{0}}}
		var h []float64
		for i := range n {
			pattern.Indices.Narrow, h = append(pattern.Indices.Narrow, int32((i+n-1)%n), int32(i), int32((i+1)%n)), append(h, -1, 0, -1)
			pattern.Pointers.Narrow = append(pattern.Pointers.Narrow, int32(len(h)))
		}
		local.Run(1, 1, func(c comm.Comm) {
			e := density.NewEngine(c)
			defer e.Close()
			if err := e.Analyse(pattern, density.Options{}); err != nil {
				t.Fatal(err)
			}
			report, err := density.Step(e, density.Request{Electrons: float64(n), Temperature: 0.05}, []density.Channel[float64]{{H: h, Identity: true, Weight: 1}})
			band := 0.0
			for k := range n {
				level := -2 * math.Cos(2*math.Pi*float64(k)/float64(n))
				band += 2 * level / (1 + math.Exp(level/0.05))
			}
			if err != nil || report.Method != want || !(math.Abs(report.BandEnergy-band) < 1e-7) {
				t.Errorf("%d rows: %+v and %v, want the route %v and the band energy %.12g", n, report, err, want, band)
			}
		})
	}
}

func TestProgressRisesAndAStepCanBeInterrupted(t *testing.T) {
	for _, route := range routes() {
		local.Run(2, 1, func(c comm.Comm) {
			var h *client[float64]
			done, interrupting := map[string]float64{}, true
			h = newClient[float64](t, c, density.Options{Progress: func(phase string, part float64) {
				if part < done[phase] || part > 1 {
					t.Errorf("%s went from %g to %g", phase, done[phase], part)
				}
				if done[phase] = part; interrupting && c.Rank() == 1 && phase == route.String() {
					h.Interrupt()
				}
			}}, alone(chain(40, flat)))
			defer h.Close()
			request := density.Request{Electrons: 30, Temperature: 0.05, Method: route}
			h.refuses(request, fault.Interrupted, "interrupted")
			clear(done)
			interrupting = false
			if h.check(request); done[route.String()] != 1 {
				t.Errorf("the phases ended at %v", done)
			}
		})
	}
}

func TestBadInputOnOneRankIsRefusedOnAll(t *testing.T) {
	type input struct {
		*density.Channel[float64]
		density.Request
		diagonal int
	}
	p := densitytest.New(densitytest.Spec{N: 12})
	for message, spoil := range map[string]func(*input){
		"not symmetric":         func(in *input) { in.H[(in.diagonal+1)%3]++ },
		"NaN":                   func(in *input) { in.H[0] = math.NaN() },
		"positive definite":     func(in *input) { in.S[in.diagonal] = -1 },
		"about the temperature": func(in *input) { in.Temperature = 0.2 },
		"the accuracy is -1":    func(in *input) { in.Accuracy = -1 },
		"S is the identity":     func(in *input) { in.Identity = true },
		"H or S lacks":          func(in *input) { in.H = in.H[1:] },
		"an output lacks":       func(in *input) { in.EDM = nil },
		"weight":                func(in *input) { in.Weight = -1 },
	} {
		for _, route := range routes() {
			onRanks(t, 2, density.Options{}, p, func(h *client[float64]) {
				share, good := h.share(p), density.Request{Electrons: 5, Temperature: 0.5, Accuracy: 1e-4, Method: route}
				in := input{&h.channels[0], good, slices.Index(share.Rows, int32(share.First+1))}
				if h.c.Rank() == 1 {
					spoil(&in)
				}
				if _, err := density.Step(h.Engine, in.Request, h.channels); err == nil || !strings.Contains(err.Error(), message) || fault.CodeOf(err) == fault.Internal {
					t.Errorf("rank %d, route %v: got %v, want %q", h.c.Rank(), route, err, message)
				}
				h.load(alone(p))
				h.check(good)
			})
		}
	}
}

func TestABadPatternIsRefused(t *testing.T) {
	p := densitytest.New(densitytest.Spec{N: 12})
	for message, spoil := range map[string]func(densitytest.Share[float64]){
		"out of range":  func(s densitytest.Share[float64]) { s.Rows[0] = 13 },
		"pointers fall": func(s densitytest.Share[float64]) { s.Pointers[2] = 1 },
	} {
		onRanks(t, 2, density.Options{}, p, func(h *client[float64]) {
			share := h.share(p)
			if h.c.Rank() == 1 {
				spoil(share)
			}
			if err := h.Analyse(patternOf(p, share), density.Options{}); err == nil || !strings.Contains(err.Error(), message) {
				t.Errorf("rank %d: got %v, want %q", h.c.Rank(), err, message)
			}
			h.refuses(density.Request{Electrons: 5, Temperature: 0.1}, fault.Sequence, "no pattern")
		})
	}
}

func TestAResultThatMissesItsAccuracyIsAnError(t *testing.T) {
	onRanks(t, 2, density.Options{}, densitytest.New(densitytest.Spec{N: 20}), func(h *client[float64]) {
		h.refuses(density.Request{Electrons: 41, Temperature: 0.01}, fault.Argument, "do not fit")
		h.refuses(density.Request{Electrons: 13, Temperature: 0.01, Poles: 3}, fault.Inaccurate, "3 poles are too few")
		if !math.IsNaN(h.channels[0].DM[0]) {
			t.Errorf("a failed step left %g in DM", h.channels[0].DM[0])
		}
		for _, route := range routes() {
			h.refuses(density.Request{Electrons: 13, Temperature: 0.5, Accuracy: 1e-17, Method: route}, fault.Inaccurate, "rounding")
		}
	})
}

func TestASingularOverlapIsRefused(t *testing.T) {
	// Two orbitals are the same one, or one is the mean of two others.
	for name, overlap := range map[string]map[[2]int]complex128{
		"a copy": {{3, 2}: 1},
		"a sum":  {{4, 2}: math.Sqrt2 / 2, {4, 3}: math.Sqrt2 / 2},
	} {
		p := densitytest.New(densitytest.Spec{N: 10, Identity: true})
		p.Identity = false
		for j := range p.N {
			for slot := p.Pointers[j] - 1; slot < p.Pointers[j+1]-1; slot++ {
				i := int(p.Rows[slot] - 1)
				p.S[slot] += overlap[[2]int{max(i, j), min(i, j)}]
			}
		}
		for _, route := range routes() {
			t.Run(fmt.Sprint(name, " ", route), func(t *testing.T) {
				onRanks(t, 2, density.Options{}, p, func(h *client[float64]) {
					_, err := density.Step(h.Engine, density.Request{Electrons: 8, Temperature: 0.05, Method: route}, h.channels)
					if err == nil || !strings.Contains(err.Error(), "S is singular") && !strings.Contains(err.Error(), "S is not positive definite") {
						t.Errorf("got %v", err)
					}
				})
			})
		}
	}
}

func TestAnIllConditionedOverlapGetsAWarningOrAnError(t *testing.T) {
	for _, route := range routes() {
		onRanks(t, 1, density.Options{}, densitytest.Gaussians(), func(h *client[float64]) {
			request := density.Request{Electrons: 20, Temperature: 0.02, Method: route}
			h.refuses(request, fault.Inaccurate, "ill-conditioned")
			request.Lenient = true
			if report := h.check(request); len(report.Warnings) != 1 || !strings.Contains(report.Warnings[0], "ill-conditioned") {
				t.Errorf("the route %v gave %+v", route, report)
			}
			request.Accuracy = 1e-9
			h.refuses(request, fault.Inaccurate, "ill-conditioned")
		})
	}
}
