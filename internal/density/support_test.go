package density_test

import (
	"math"
	"math/cmplx"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/density"
	"github.com/pselinv/pselinv/internal/density/eigen"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/testkit/densitytest"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// routes lists those that the build has.
func routes() []density.Method {
	if eigen.Available {
		return []density.Method{density.Poles, density.Dense}
	}
	return []density.Method{density.Poles}
}

// weighted is a channel's pencil, with its weight.
type weighted struct {
	*densitytest.Pencil
	weight float64
}

// client is one rank of a program with a self-consistent loop.
type client[T sparse.Scalar] struct {
	*testing.T
	*density.Engine
	c        comm.Comm
	position int
	teamSize int
	team     int
	teams    [][]weighted
	channels []density.Channel[T]
}

// newClient cuts the ranks into equal teams, whose pencils each share a pattern.
func newClient[T sparse.Scalar](t *testing.T, c comm.Comm, options density.Options, teams ...[]weighted) *client[T] {
	h := &client[T]{T: t, Engine: density.NewEngine(c), c: c, teamSize: c.Size() / len(teams), team: c.Rank() % len(teams), position: c.Rank() / len(teams)}
	h.load(teams...)
	p := teams[h.team][0].Pencil
	options.Team = h.team
	if err := h.Analyse(patternOf(p, h.share(p)), options); err != nil {
		t.Fatal(err)
	}
	return h
}

// patternOf has every other pencil go by rows, which are the columns of its conjugate; the results are conjugated likewise.
func patternOf[T sparse.Scalar](p *densitytest.Pencil, share densitytest.Share[T]) sparse.Pattern {
	return sparse.Pattern{N: int64(p.N), First: int64(share.First + 1), Count: int64(share.Count), Base: 1, ByColumn: p.Seed%4 < 2,
		Pointers: sparse.Integers{Narrow: share.Pointers}, Indices: sparse.Integers{Narrow: share.Rows}}
}

func (h *client[T]) onlyDM() { h.channels[0].EDM, h.channels[0].FDM = nil, nil }

func alone(p *densitytest.Pencil) []weighted { return []weighted{{p, 1}} }

// onRanks runs f on one team with one pencil.
func onRanks[T sparse.Scalar](t *testing.T, ranks int, options density.Options, p *densitytest.Pencil, f func(*client[T])) {
	local.Run(ranks, p.Seed, func(c comm.Comm) {
		h := newClient[T](t, c, options, alone(p))
		defer h.Close()
		f(h)
	})
}

// checkStep takes one step on a pencil of either type.
func checkStep(t *testing.T, ranks int, options density.Options, p *densitytest.Pencil, request density.Request) (report density.Report) {
	if p.Complex {
		onRanks(t, ranks, options, p, func(h *client[complex128]) { report = h.check(request) })
	} else {
		onRanks(t, ranks, options, p, func(h *client[float64]) { report = h.check(request) })
	}
	return report
}

func (h *client[T]) share(p *densitytest.Pencil) densitytest.Share[T] {
	return densitytest.ShareOf[T](p, h.position, h.teamSize)
}

func (h *client[T]) load(teams ...[]weighted) {
	h.teams, h.channels = teams, nil
	for _, p := range teams[h.team] {
		share := h.share(p.Pencil)
		n := len(share.H)
		h.channels = append(h.channels, density.Channel[T]{H: share.H, S: share.S, Identity: p.Identity, Weight: p.weight,
			Matrices: density.Matrices[T]{DM: make([]T, n), EDM: make([]T, n), FDM: make([]T, n)}})
	}
}

// check takes a step, and holds it to its promises against diagonalisation.
func (h *client[T]) check(request density.Request) density.Report {
	h.Helper()
	report, err := density.Step(h.Engine, request, h.channels)
	if err != nil {
		h.Fatalf("%+v: %v", request, err)
	}
	if len(report.Warnings) > 0 && !request.Lenient || request.Method != density.Auto && report.Method != request.Method {
		h.Errorf("%+v gave %+v", request, report)
	}
	h.compare(request, report)
	return report
}

func (h *client[T]) compare(request density.Request, report density.Report) {
	h.Helper()
	for _, other := range comm.Each(h.c, report.Findings) {
		if other != report.Findings {
			h.Errorf("the ranks found %+v and %+v", other, report.Findings)
		}
	}
	accuracy, tolerance, spin := 1e-8, 1e-8, 2.0
	if request.Accuracy > 0 {
		accuracy, tolerance = request.Accuracy, request.Accuracy*max(report.Electrons, 1)
	}
	if len(report.Warnings) > 0 {
		accuracy, tolerance = report.Error, max(tolerance, report.Error)
	}
	if request.Spin > 0 {
		spin = request.Spin
	}
	var total densitytest.Exact
	for team, pencils := range h.teams {
		for c, p := range pencils {
			exact := p.At(report.Mu, request.Temperature, spin)
			total.Electrons += p.weight * exact.Electrons
			total.BandEnergy += p.weight * exact.BandEnergy
			total.GrandPotential += p.weight * exact.GrandPotential
			if report.Lowest > p.Level(0) || report.Highest < p.Level(p.N-1) {
				h.Errorf("the spectrum is %g to %g, not within %g to %g", p.Level(0), p.Level(p.N-1), report.Lowest, report.Highest)
			}
			if team == h.team {
				h.compareMatrices(h.channels[c].Matrices, exact, h.share(p.Pencil), accuracy)
			}
		}
	}
	reach := max(math.Abs(report.Lowest), math.Abs(report.Mu), request.Temperature)
	h.near("the count at mu", total.Electrons, report.Electrons, tolerance)
	h.near("the band energy", report.BandEnergy, total.BandEnergy, 10*tolerance*reach)
	h.near("Tr[S EDM]", report.OverlapEnergy, total.BandEnergy, 10*tolerance*reach)
	h.near("the grand potential", report.GrandPotential, total.GrandPotential, 10*tolerance*reach)
	if request.FixedMu {
		h.near("mu", report.Mu, request.Mu, 0)
	} else {
		h.near("the count", report.Electrons, request.Electrons, 1e-10*max(request.Electrons, 1))
	}
}

func (h *client[T]) compareMatrices(got density.Matrices[T], exact densitytest.Exact, share densitytest.Share[T], accuracy float64) {
	h.Helper()
	for which, matrix := range got.List() {
		size := 0.0
		for _, entry := range exact.Matrices[which] {
			size = max(size, cmplx.Abs(entry))
		}
		if size < 1e-12 { // an empty band
			size = 1e-4
		}
		if matrix != nil {
			h.near("the error in "+[]string{"DM", "EDM", "FDM"}[which], densitytest.Distance(matrix, exact.Matrices[which][share.From:share.To])/size, 0, accuracy)
		}
	}
}

func (h *client[T]) near(name string, got, want, tolerance float64) {
	h.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		h.Errorf("rank %d: %s is %.14g, not %.14g within %.0e", h.c.Rank(), name, got, want, tolerance)
	}
}

// refuses takes a step that must fail, and must say so.
func (h *client[T]) refuses(request density.Request, code fault.Code, message string) {
	h.Helper()
	if _, err := density.Step(h.Engine, request, h.channels); fault.CodeOf(err) != code || !strings.Contains(err.Error(), message) {
		h.Errorf("rank %d, %+v: got %v, want code %v and %q", h.c.Rank(), request, err, code, message)
	}
}
