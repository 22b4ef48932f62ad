package density

import (
	"math"

	"github.com/pselinv/pselinv/internal/density/eigen"
	"github.com/pselinv/pselinv/internal/density/poles"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

// spectra are the pencils' eigenpairs. All ranks have the levels, and the first pole group has the vectors.
type spectra struct {
	levels    [][]float64
	condition float64 // the worst of any S
	evaluate  func(weigh func(energy float64) poles.Level, spin float64, out []Matrices[float64]) error
	close     func()
}

// Diagonalise serves all later counts, and Apply, from the eigenpairs.
func (s *System) Diagonalise() error {
	err := s.check()
	if err != nil || s.spectra != nil {
		return err
	}
	found := &spectra{levels: make([][]float64, len(s.pencils)), close: func() {}}
	if s.First() && s.isComplex() {
		err = diagonalise[complex128](s, found)
	} else if s.First() {
		err = diagonalise[float64](s, found)
	}
	if err = comm.Agree(s.All, err); err != nil {
		return err
	}
	for c, levels := range found.levels {
		found.levels[c] = comm.Broadcast(s.Across, levels, 0)
	}
	found.condition = largest(s.Across, found.condition)[0]
	s.spectra = found
	return nil
}

func diagonalise[T sparse.Scalar](s *System, into *spectra) error {
	var pencils []eigen.Pencil[T]
	for _, p := range s.pencils {
		pencils = append(pencils, eigen.Pencil[T]{H: cast.Slice[T](p.H), S: cast.Slice[T](p.S)})
	}
	solved, err := eigen.Diagonalise(s.Group, &s.arena, s.rows, pencils, eigen.Options{Identity: s.identity, Threads: s.Options.Threads,
		Progress: func(done float64) { s.observer.Progress("dense", done) }, Interrupted: s.stop.asked.Load})
	if err != nil {
		return err
	}
	for c := range pencils {
		into.levels[c], into.condition = solved.Levels(c), max(into.condition, solved.Condition(c))
	}
	into.close = solved.Close
	into.evaluate = func(weigh func(float64) poles.Level, spin float64, out []Matrices[float64]) error {
		var sums []eigen.Sum[T]
		for c, matrices := range out {
			for which, matrix := range matrices.List() {
				weight := func(energy float64) float64 {
					level := weigh(energy)
					return spin * [3]float64{level.DM, level.EDM, level.FDM}[which]
				}
				if comm.Any(s.Group, len(matrix) > 0) {
					sums = append(sums, eigen.Sum[T]{Pencil: c, Weight: weight, Out: cast.Slice[T](matrix)})
				}
			}
		}
		return solved.Evaluate(sums)
	}
	return nil
}

func (s *System) dropSpectra() {
	if s.spectra != nil {
		s.spectra.close()
	}
	s.spectra = nil
}

// Apply is Sum after Diagonalise, for any functions of the energy.
func (s *System) Apply(weigh func(energy float64) poles.Level, spin float64, out []Matrices[float64]) (err error) {
	if s.First() {
		err = s.spectra.evaluate(weigh, spin, out)
	}
	if err = comm.Agree(s.All, err); err != nil {
		return err
	}
	for _, matrices := range out {
		for _, matrix := range matrices.List() {
			s.Across.Bcast(comm.Bytes(matrix), 0)
		}
	}
	return nil
}

// Weigh is Summarise after Diagonalise. It is local.
func (s *System) Weigh(weigh func(energy float64) poles.Level, mu, spin float64) Summary {
	summary := Summary{Mu: mu}
	for _, node := range s.nodes() {
		summary.add(spin*node.Mass, weigh(node.Energy))
	}
	return summary
}

// nodes returns the levels of all pencils, with their weights.
func (s *System) nodes() (nodes []poles.Node) {
	for c, levels := range s.spectra.levels {
		for _, energy := range levels {
			nodes = append(nodes, poles.Node{Energy: energy, Mass: s.pencils[c].Weight})
		}
	}
	return nodes
}

func summariseLevels(nodes []poles.Node, mu, temperature, spin float64) Summary {
	s := Summary{Mu: mu}
	for _, node := range nodes {
		s.add(spin*node.Mass, poles.Exact(node.Energy, mu, temperature))
	}
	return s
}

// solve is the search when all levels are known. It returns the findings, and the occupations at the μ that it found.
func (q *search) solve() (Findings, func(energy float64) poles.Level) {
	var mine []poles.Node
	if q.All.Rank() == 0 {
		mine = q.System.nodes()
	}
	q.pilot.nodes = comm.Gather(q.world, mine, 0)
	rounding, _ := q.Rounding()
	rounding = largest(q.world, rounding)[0]
	type solution struct {
		Findings
		scale float64
	}
	found := DecideOne(q.world, func() solution {
		f, scale := q.solveLevels()
		f.Error += rounding
		return solution{f, scale}
	})
	return found.Findings, func(energy float64) poles.Level {
		level := poles.Exact(energy, found.Mu, q.Temperature)
		level.DM, level.EDM = found.scale*level.DM, found.scale*level.EDM
		return level
	}
}

// solveLevels also returns the factor that takes DM and EDM to the exact count, since μ itself is rounded.
func (p *pilot) solveLevels() (found Findings, scale float64) {
	low, high, t := math.Inf(1), math.Inf(-1), p.Temperature
	for _, node := range p.nodes {
		low, high = min(low, node.Energy), max(high, node.Energy)
	}
	blur := 4 * 0x1p-52 * max(-low, high) // of any level
	mu, wanted := p.Mu, p.Electrons/p.spin()
	// Counting particles above μ and holes below it stays accurate in a gap. Where both vanish, μ takes the middle.
	root := func(offset float64) float64 {
		return bisect(low-emptyDistance*t, high+emptyDistance*t, func(mu float64) float64 {
			var full, tails float64
			for _, node := range p.nodes {
				tail, x := 0.0, (node.Energy-mu)/t
				if math.Abs(x) < 2*emptyDistance {
					tail = node.Mass / (1 + math.Exp(math.Abs(x)))
				}
				if x < 0 {
					full, tail = full+node.Mass, -tail
				}
				tails += tail
			}
			if math.Abs(full-wanted) < 1e-13*wanted {
				full = wanted
			}
			return full - wanted + tails - offset
		})
	}
	if !p.FixedMu {
		mu = (root(-1e-20) + root(1e-20)) / 2
	}
	s, scale := summariseLevels(p.nodes, mu, t, p.spin()), 1.0
	if !p.FixedMu && s.Electrons > 0 {
		scale = p.Electrons / s.Electrons
		s.Electrons, s.BandEnergy, s.OverlapEnergy = p.Electrons, scale*s.BandEnergy, scale*s.OverlapEnergy
	}
	// The levels' own rounding shows in the occupations of those near μ.
	nearMu := min(s.Slope/p.spin()/p.lightest, 0.25/t)
	found = Findings{Summary: s, Lowest: low - 1e6*blur, Highest: high + 1e6*blur, Error: blur * nearMu}
	if p.Electrons > 0 {
		found.Error += math.Abs(scale - 1)
	}
	return found, scale
}
