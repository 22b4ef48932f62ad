package pexsi

import (
	"fmt"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/testkit/densitytest"
)

func converges[T sparse.Scalar](h *host[T], electrons float64) {
	h.Helper()
	h.NumPole, h.MaxPEXSIIter = 60, 20
	outcome, err := h.plan.DFTDriver(h.Options, electrons)
	h.must(err)
	exact := h.exact(outcome.Next)
	h.near("N", outcome.Electrons, electrons, h.NumElectronPEXSITolerance)
	h.near("the exact N", exact.Electrons, electrons, 2*h.NumElectronPEXSITolerance)
	h.near("mu's distance from the bracket", max(outcome.Bracket.Low-outcome.Next, outcome.Next-outcome.Bracket.High, 0), 0, 0)
	h.holds(exact, outcome.Next*electrons, 1e-8)
	h.warned("")
}

func TestDriverMeetsItsTolerance(t *testing.T) {
	for name, set := range map[string]func(*Options){
		"defaults":             func(*Options) {},
		"a bracket far above":  func(o *Options) { o.MuMin0, o.MuMax0 = 40, 41 },
		"a bracket just below": func(o *Options) { o.MuMin0, o.MuMax0 = -5, -4 },
		"an empty bracket":     func(o *Options) { o.MuMin0, o.MuMax0, o.MuInertiaExpansion = 1, 1, 0 },
		"a bad first mu":       func(o *Options) { o.IsInertiaCount, o.Mu0 = 0, 6 },
		"a low temperature":    func(o *Options) { o.Temperature = 0.002 },
		"no width to aim for":  func(o *Options) { o.MuInertiaTolerance = 0 },
	} {
		t.Run(name, func(t *testing.T) {
			onRanks(t, 2, 1, metal(false), func(h *host[float64]) { set(h.Options); converges(h, 21) })
			onRanks(t, 1, 1, insulator(), func(h *host[float64]) { set(h.Options); converges(h, 24) })
		})
	}
	onRanks(t, 1, 2, metal(true), func(h *host[complex128]) { converges(h, 30.5) })
	for _, electrons := range []float64{0, 52} {
		onRanks(t, 1, 1, metal(false), func(h *host[float64]) { converges(h, electrons) })
	}
}

func TestDriverMeetsItsToleranceOnACoarseRule(t *testing.T) {
	for _, count := range []int32{16, 20, 26, 32} {
		onRanks(t, 1, 1, metal(false), func(h *host[float64]) {
			h.NumPole, h.MaxPEXSIIter = count, 20
			outcome, err := h.plan.DFTDriver(h.Options, 24)
			h.must(err)
			h.near(fmt.Sprint("N from ", count, " poles"), outcome.Electrons, 24, h.NumElectronPEXSITolerance)
		})
	}
}

// In a wide gap no μ makes up for a coarse rule's error, and the driver must not leave the gap to look for one.
func TestDriverWarnsOfACoarseRuleInAGap(t *testing.T) {
	onRanks(t, 1, 1, insulator(), func(h *host[float64]) {
		outcome, err := h.plan.DFTDriver(new(DefaultOptions()), 24)
		h.must(err)
		h.near("the exact N", h.exact(outcome.Next).Electrons, 24, 1e-9)
		h.warned("20 poles are too few")
	})
}

func TestDriverReturnsTheNextNewtonStep(t *testing.T) {
	for steps := range int32(3) {
		onRanks(t, 1, 1, metal(false), func(h *host[float64]) {
			h.Temperature = 0.05
			h.IsInertiaCount, h.Mu0, h.MaxPEXSIIter, h.NumPole, h.NumElectronPEXSITolerance = 0, h.muFor(21)+0.035, steps+1, 60, 1e-13
			outcome, err := h.plan.DFTDriver(h.Options, 21)
			h.must(err)
			var last, next = 0.0, h.Mu0
			for range h.MaxPEXSIIter {
				exact := h.exact(next)
				last, next = next, next+(21-exact.Electrons)/exact.Slope
			}
			h.near("mu", outcome.Next, next, 1e-7)
			h.holds(h.exact(last), last*h.exact(last).Electrons, 1e-6)
		})
	}
}

// trace returns Tr[S·DM] of the stored matrices.
func (h *host[T]) trace() float64 {
	matrices, _, err := Retrieve[T](h.plan)
	h.must(err)
	sum := []float64{0}
	for k, value := range matrices.DM {
		overlap := h.pencil.S[h.share.From+k]
		switch value := any(value).(type) {
		case float64:
			sum[0] += real(overlap) * value
		case complex128:
			sum[0] += real(overlap)*real(value) + imag(overlap)*imag(value)
		}
	}
	comm.Sum(h.plan.system.Group, sum)
	return sum[0]
}

func feedsBack[T sparse.Scalar](h *host[T], electrons float64, calls int) {
	h.Helper()
	var mu float64
	for range calls {
		outcome, err := h.plan.DFTDriver2(h.Options, electrons)
		h.must(err)
		mu = outcome.Next
		h.near("N", outcome.Electrons, electrons, h.NumElectronPEXSITolerance)
		h.near("Tr[S DM]", h.trace(), outcome.Electrons, 1e-9)
		h.near("mu's distance from the bracket", max(h.MuMin0-mu, mu-h.MuMax0, 0), 0, 0)
	}
	h.holds(h.exact(mu), mu*electrons, 2e-4)
}

func TestDriver2ConvergesOverCalls(t *testing.T) {
	for _, c := range []struct{ groups, points, calls int }{{2, 2, 7}, {1, 2, 7}, {2, 3, 6}, {1, 1, 16}} {
		t.Run(fmt.Sprintf("%+v", c), func(t *testing.T) {
			onRanks(t, c.groups, 1, metal(false), func(h *host[float64]) {
				h.NPoints, h.NumPole, h.Spin = int32(c.points), 20, 1.5
				feedsBack(h, 17, c.calls)
			})
		})
	}
	onRanks(t, 2, 2, metal(true), func(h *host[complex128]) { h.NumPole = 20; feedsBack(h, 21, 7) })
	onRanks(t, 2, 1, insulator(), func(h *host[float64]) { feedsBack(h, 24, 1) })
}

func TestDriver2RecoversFromABracketThatMissesMu(t *testing.T) {
	for _, points := range []int32{1, 2} {
		for _, bracket := range [][2]float64{{3, 9}, {-30, -29.9}, {0.6, 0.7}, {1, 1}} {
			t.Run(fmt.Sprint(points, bracket), func(t *testing.T) {
				onRanks(t, 2, 1, metal(false), func(h *host[float64]) {
					h.NPoints, h.MuMin0, h.MuMax0 = points, bracket[0], bracket[1]
					feedsBack(h, 21, 1)
				})
			})
		}
	}
}

// Repeated calls leave a narrow bracket, and the next H moves μ out of it by a fraction of T.
func TestDriver2DoesNotExtrapolateFromANarrowBracket(t *testing.T) {
	onRanks(t, 1, 1, metal(false), func(h *host[float64]) {
		mu := h.muFor(21)
		h.MuMin0 = mu + h.Temperature/2
		h.MuMax0 = h.MuMin0 + h.Temperature/200
		_, err := h.plan.DFTDriver2(h.Options, 21)
		h.must(err)
		h.holds(h.exact(mu), mu*21, 1e-7)
	})
}

func TestANearlyDependentBasisGetsAResultAndAWarning(t *testing.T) {
	onRanks(t, 2, 1, densitytest.Gaussians(), func(h *host[float64]) {
		h.MuMin0, h.MuMax0 = 3, 3.1 // a miss, so that the search must bound the spectrum
		outcome, err := h.plan.DFTDriver2(h.Options, 20)
		h.must(err)
		exact := h.exact(outcome.Next)
		h.near("the exact N", exact.Electrons, 20, 1e-5)
		h.near("the band energy", outcome.BandEnergy, exact.BandEnergy, 1e-5)
		h.warned("S is ill-conditioned")
		if h.plan.First() {
			h.must(SelInv(h.plan, h.Options, true, h.share.S, make([]float64, len(h.share.S))))
		}
	})
}

func TestANewPencilIsNoticed(t *testing.T) {
	onRanks(t, 2, 2, metal(false), func(h *host[float64]) {
		converges(h, 21)
		h.IsSymbolicFactorize = 0
		h.load(densitytest.New(densitytest.Spec{N: 26, Seed: 5, Split: 1})) // the same pattern and S
		converges(h, 21)
		h.load(densitytest.New(densitytest.Spec{N: 26, Seed: 5, Identity: true}))
		converges(h, 21)
		h.load(densitytest.New(densitytest.Spec{N: 17, Seed: 6}))
		converges(h, 21)
	})
}
