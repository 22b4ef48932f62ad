package density_test

import (
	"fmt"
	"math"
	"math/cmplx"
	"testing"

	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/testkit/densitytest"
)

func TestAStepMatchesDiagonalisation(t *testing.T) {
	for seed := range 24 {
		spec := densitytest.Spec{N: []int{30, 1, 44, 3, 18}[seed%5], Seed: uint64(seed), Complex: seed%2 == 1, Identity: seed%3 == 0, Split: float64(seed / 2 % 2 * 3)}
		layout := [][2]int{{1, 1}, {2, 2}, {4, 2}, {3, 0}, {4, 4}, {1, 0}, {2, 1}}[seed%7]
		request := density.Request{Temperature: []float64{0.05, 0.002, 1, 1e-4}[seed/6], Spin: float64(2 - seed%4/3), Accuracy: []float64{0, 1e-4, 0, 1e-7, 1e-9}[seed/2%5]}
		request.Electrons = request.Spin * float64(spec.N) * []float64{0.5, 0.37, 0.5, 0, 0.5, 0.9, 0.5, 1}[seed%8]
		request.FixedMu, request.Mu = seed%11 == 5, 0.2
		p := densitytest.New(spec)
		for _, request.Method = range routes() {
			t.Run(fmt.Sprint(seed, " ", request.Method), func(t *testing.T) {
				checkStep(t, layout[0], density.Options{RanksPerPole: layout[1]}, p, request)
			})
		}
	}
}

const sites = 16

// ring has round entries and degenerate levels, which random pencils lack.
func ring(onSite func(i int) float64, hop complex128, overlap float64) *densitytest.Pencil {
	return densitytest.Of(densitytest.Spec{N: sites, Identity: overlap == 0, Complex: imag(hop) != 0}, func(i, j int) (h, s complex128) {
		switch i - j {
		case 0:
			return complex(onSite(i), 0), 1
		case 1, sites - 1:
			return hop, complex(overlap, 0)
		}
		return 0, 0
	})
}

func TestAwkwardSpectraAtAVeryLowTemperature(t *testing.T) {
	if testing.Short() {
		t.Skip("fitting these poles takes half a minute")
	}
	constant := func(value float64) func(int) float64 { return func(int) float64 { return value } }
	for name, p := range map[string]*densitytest.Pencil{
		"degenerate levels at mu": ring(constant(0), -1, 0),
		"a flux":                  ring(constant(0), cmplx.Rect(1, 0.3), 0.2),
		"a wide gap":              ring(func(i int) float64 { return float64(i%2*10 - 5) }, -1, 0.1),
		"one level":               ring(constant(3), 0, 0),
		"a wide spectrum":         ring(func(i int) float64 { return map[int]float64{3: -2, 7: 5}[i] }, -0.01, 0),
		"a band far from zero":    ring(constant(10), -1, 0),
	} {
		for _, electrons := range []float64{0, 1, sites, 17.3, 2 * sites} {
			for _, route := range routes() {
				t.Run(fmt.Sprint(name, " ", electrons, " ", route), func(t *testing.T) {
					onRanks(t, 1, density.Options{}, p, func(h *client[complex128]) {
						// With levels at μ, the default accuracy takes seconds of fitting.
						accuracy := map[float64]float64{sites: 1e-7, 17.3: 1e-7}[electrons]
						h.check(density.Request{Electrons: electrons, Temperature: 1e-5, Accuracy: accuracy, Method: route})
					})
				})
			}
		}
	}
}

func TestRealValuesInAComplexPencil(t *testing.T) {
	for _, route := range routes() {
		onRanks(t, 2, density.Options{RanksPerPole: 2}, densitytest.New(densitytest.Spec{N: 20}), func(h *client[complex128]) {
			h.check(density.Request{Electrons: 15, Temperature: 0.01, Method: route})
		})
	}
}

// Such an H is too far from symmetric for LDLᵀ, so the two triangles of an inverse differ.
func TestTheCountIsTheTraceOfANearlySymmetricPencil(t *testing.T) {
	p := densitytest.New(densitytest.Spec{N: 20})
	onRanks(t, 1, density.Options{}, p, func(h *client[float64]) {
		channel := &h.channels[0]
		for k := range channel.H {
			channel.H[k] *= 1 + 2e-7*math.Sin(float64(k*k))
		}
		if _, err := density.Step(h.Engine, density.Request{Electrons: 15, Temperature: 0.01, Method: density.Poles}, h.channels); err != nil {
			t.Fatal(err)
		}
		h.near("Tr[S DM]", density.Dot(channel.S, channel.DM), 15, 1e-10)
	})
}
