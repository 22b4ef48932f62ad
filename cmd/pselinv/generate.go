package main

import (
	"errors"
	"math/cmplx"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/pflag"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/matfile"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

var generateCommand = subcommand{
	name: "generate", operands: "KIND [SIZE]", least: 1, most: 2,
	summary: "write a grid or DFT-shaped test matrix",
	details: `Writes a test matrix. The same arguments give the same matrix. The kinds are:

  grid [100x100]   convection and diffusion in 2D or 3D; real, not symmetric
  chain [30x3x3]   a Hamiltonian H on a periodic box of atoms, with a dense block
  sheet [12x12]      for each pair within the cutoff; real symmetric,
  bulk [5x5x5]       or complex Hermitian with --k-point

One number for SIZE is the length of a chain, or every side of the others.
These benchmark matrices take no size and no options of a kind:
  ` + strings.Join(benchmarkNames(), ", ") + `

  pselinv generate grid 40x40x40 -o A.mtx
  pselinv generate sheet 16 -o H.mtx --overlap S.mtx`,
	define: func(flags *pflag.FlagSet) action {
		job := &generation{flags: flags, lattice: generate.Bulk(1)}
		flags.VarP(&job.out, "output", "o", "write the matrix to `FILE`: .npz, .csv, or else Matrix Market; .gz compresses, and - is standard output")
		flags.Float64Var(&job.upwind, "upwind", 0, "grid: add `X` times a one-sided stencil, which makes the pattern non-symmetric")
		flags.Var(&job.overlap, "overlap", "atoms: also write a positive definite S to `FILE`")
		flags.Func("shift", "atoms: write H - zI for a number `Z` such as 0.1+0.05i", func(text string) (err error) {
			if job.shift, err = strconv.ParseComplex(strings.Replace(text, "j", "i", 1), 128); err != nil || cmplx.IsNaN(job.shift) || cmplx.IsInf(job.shift) {
				return errors.New("expected a number such as 0.1+0.05i")
			}
			return nil
		})
		flags.BoolVar(&job.lattice.KPoint, "k-point", false, "atoms: put complex phases on the bonds")
		flags.Var(count{&job.lattice.Orbitals}, "orbitals", "atoms: give each one `N` rows")
		flags.Var(positive{&job.cutoff}, "cutoff", "atoms: couple those within `X` spacings (default 2.4, 3.6 or 2.35, by the kind)")
		flags.Uint64Var(&job.lattice.Seed, "seed", job.lattice.Seed, "atoms: draw positions and values from the seed `N`")
		return job.run
	},
}

var (
	gridFlags    = []string{"upwind"}
	latticeFlags = []string{"overlap", "shift", "k-point", "orbitals", "cutoff", "seed"}
	lattices     = map[string]generate.Lattice{"chain": generate.Chain(30), "sheet": generate.Sheet(12, 12), "bulk": generate.Bulk(5)}
)

func benchmarkNames() (names []string) {
	for _, c := range generate.Suite() {
		names = append(names, c.Name)
	}
	return names
}

type generation struct {
	flags          *pflag.FlagSet
	out, overlap   destination
	upwind, cutoff float64
	shift          complex128
	lattice        generate.Lattice
}

func (job *generation) run(s *session, operands []string) (report, error) {
	a, overlap, err := job.matrices(operands[0], operands[1:])
	if err != nil {
		return nil, usageError{err}
	}
	if job.out.path == "" {
		return nil, usagef("generate needs -o FILE, or -o - for standard output")
	}
	if err := s.reserve(nil, &job.out, &job.overlap); err != nil {
		return nil, err
	}
	r := &generationReport{Kind: operands[0], Output: job.out.path, Overlap: job.overlap.path}
	// Writing takes longer than generating, so other ranks could not help.
	if s.isRoot() {
		r.shape = shape{a.N, a.Entries(0, a.N), a.Complex, a.Symmetric}
		if err = writeGenerated(s, &job.out, a, r.Entries); err == nil && job.overlap.path != "" {
			err = writeGenerated(s, &job.overlap, overlap, r.Entries)
		}
	}
	return r, comm.Agree(s.Comm, err)
}

// matrices returns the matrix of a kind, and its overlap if it has one. size has at most one element.
func (job *generation) matrices(kind string, size []string) (a, overlap *generate.Matrix, err error) {
	standard, isLattice := lattices[kind]
	benchmark := slices.Index(benchmarkNames(), kind)
	switch {
	case kind == "grid":
		cells, err := job.cells(kind, size, []int{100, 100}, latticeFlags)
		if err == nil {
			a, err = generate.Grid{Cells: cells, Upwind: job.upwind}.Matrix()
		}
		return a, nil, err
	case isLattice:
		l := job.lattice
		if l.Cutoff = job.cutoff; l.Cutoff == 0 {
			l.Cutoff = standard.Cutoff
		}
		if l.Cells, err = job.cells(kind, size, standard.Cells, gridFlags); err == nil {
			a, err = l.Shifted(job.shift)
		}
		if err == nil {
			overlap, err = l.Overlap()
		}
		return a, overlap, err
	case benchmark < 0:
		return nil, nil, usagef("%q is not a kind of matrix: choose grid, chain, sheet, bulk or a benchmark matrix", kind)
	case len(size) > 0:
		return nil, nil, usagef("%s has a fixed size", kind)
	}
	if err = job.refuse(kind, slices.Concat(gridFlags, latticeFlags)); err == nil {
		a, err = generate.Suite()[benchmark].Matrix()
	}
	return a, nil, err
}

func (job *generation) refuse(kind string, others []string) error {
	if k := slices.IndexFunc(others, job.flags.Changed); k >= 0 {
		return usagef("--%s does not apply to %s", others[k], kind)
	}
	return nil
}

// cells returns the sides of the box, and refuses the flags of other kinds.
func (job *generation) cells(kind string, size []string, standard []int, others []string) ([]int, error) {
	if err := job.refuse(kind, others); err != nil || len(size) == 0 {
		return standard, err
	}
	sides, err := parseSides(size[0])
	switch {
	case err != nil:
		return nil, usagef("%q is not a size such as 20 or 20x30", size[0])
	case len(sides) > 1:
		return sides, nil
	case kind == "chain":
		return append(sides, standard[1:]...), nil
	}
	return slices.Repeat(sides, len(standard)), nil
}

func writeGenerated(s *session, d *destination, m *generate.Matrix, entries int64) error {
	style := s.style(d, "a synthetic matrix from pselinv generate")
	if m.Complex {
		return writeInPieces[complex128](d.output, style, m, entries)
	}
	return writeInPieces[float64](d.output, style, m, entries)
}

func writeInPieces[T sparse.Scalar](out *output, style matfile.Style, m *generate.Matrix, entries int64) error {
	const pieceEntries = 1 << 18
	step := max(1, int(pieceEntries*int64(m.N)/entries))
	return matfile.Stream(out, style, m.N, entries, func(yield func(*sparse.Rows, []T) bool) {
		for first := 0; first < m.N; first += step {
			rows := m.Pattern(first, min(step, m.N-first))
			if !yield(rows, generate.Values[T](m, rows)) {
				return
			}
		}
	})
}

type generationReport struct {
	common
	Kind    string `json:"kind"`
	Output  string `json:"output"`
	Overlap string `json:"overlap"`
	shape
}

func (r *generationReport) summary() (s summary) {
	s.add("matrix", "%s: %v", r.Kind, r.shape)
	s.addOutput(r.Output, r.Overlap)
	return s
}
