package solver

import (
	"github.com/pselinv/pselinv/internal/numeric"
	"github.com/pselinv/pselinv/internal/numeric/imported"
	"github.com/pselinv/pselinv/internal/numeric/scale"
	"github.com/pselinv/pselinv/internal/refine"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/verify"
)

// unrelated is a distance between A and L U, relative to their terms, that neither rounding nor replaced pivots explain.
const unrelated = 1e-3

// Import is Factor with another solver's factors of the matrix. If they are too inaccurate, now or for a later call,
// the plan factors the matrix itself, and Stats.Imported turns false. Factors of some other matrix are refused.
func Import[T sparse.Scalar](p *Plan, values []T, factors *imported.Factors[T]) (err error) {
	defer fault.Recover(&err)
	var given imported.Checked[T]
	if err = p.checkLength("values", Transposed, len(values)); err == nil {
		err = sparse.ProbeRows(int64(p.a.N))
	}
	if err == nil {
		given, err = imported.Check(factors, p.a.N)
	}
	if err = p.open("import", err, scalarType[T](), comm.Int("the factors' permutations or scalings", given.Hash())); err != nil {
		return err
	}
	m, err := adopt(p, values, true)
	if err != nil {
		return err
	}
	if err = m.take(&given); err != nil {
		p.latest = nil
		return err
	}
	return m.findPivots()
}

// take makes the given factors the one in hand, if they are good enough. A solve judges them, since the check of the
// inverse would miss wrong entries in the blocks where A⁻ᵀ is zero.
func (m *matrix[T]) take(given *imported.Checked[T]) error {
	if err := m.scaleForImport(); err != nil {
		return err
	}
	m.needs.Solves = true
	analysis, err := m.analysis(numeric.Method{Order: numeric.ImportedOrder(m.a, given)}, m.needs)
	if err != nil {
		return err
	}
	m.status.symbolic = analysis
	f, err := numeric.Import(analysis, m.space, numeric.Input[T]{Values: m.values, Scaling: m.scaling}, given)
	if err != nil {
		return m.explainMemory(err, analysis)
	}
	system, err := refine.NewSystem(f, Plain, 1)
	if err != nil {
		return err
	}
	if backward := system.Trial(); f.NoPivot < 0 && backward <= m.options.Tolerance {
		m.evidence, m.factorStep, m.status.imported, m.status.rung = verify.Examine(f, backward), step{level: level{imported: true}}, true, 0
		return nil
	}
	if system.Distance(given) > unrelated {
		return fault.New(fault.Argument, "the factors, with their permutations and scalings, are not those of this matrix")
	}
	return nil
}

// scaleForImport chooses the scaling in which an imported factor is judged; it changes no rounding there. A lopsided one
// would condemn a good factor, so a badly scaled matrix gets that of a matching.
func (m *matrix[T]) scaleForImport() error {
	if err := m.scale(scalingKey{}); err != nil || m.scaling.Spread <= scale.LooseSpread {
		return err
	}
	matched, err := m.choose(pivots{rung: Matching})
	if err != nil {
		return err
	}
	return m.scale(scalingKey{chosen: matched})
}
