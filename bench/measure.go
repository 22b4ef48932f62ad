package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"time"

	"github.com/pselinv/pselinv/internal/generate"
)

// session is a benchmark under way. Its errors are those of the set-up; a contender's failure is a result.
type session struct {
	*workshop
	*results
	ctx     context.Context
	scratch string
}

func measure(ctx context.Context, s settings, root string) (*results, error) {
	started := time.Now()
	w, err := newWorkshop(ctx, s, root)
	if err != nil {
		return nil, err
	}
	scratch, err := os.MkdirTemp("", "pselinv-bench-")
	if err != nil {
		return nil, err
	}
	defer func() { _ = os.RemoveAll(scratch) }()
	r := &results{Command: s.command, Date: started.Format(time.DateOnly), Machine: machine(), Software: software(w), Layouts: s.layouts}
	b := &session{w, r, ctx, scratch}
	studies := map[string]func() error{invertPart: b.inversions, growthPart: b.growth, densityPart: b.densities, gemmPart: b.products}
	for _, part := range allParts {
		if err == nil && slices.Contains(s.parts, part) {
			err = studies[part]()
		}
	}
	r.Minutes = time.Since(started).Minutes()
	if len(r.Runs) > 0 { // also after an interrupt
		err = errors.Join(err, r.save(filepath.Join(s.out, "results.json")))
	}
	return r, err
}

func (b *session) answerPath() string { return filepath.Join(b.scratch, "answer") }

// try makes and records a run. If the program succeeds, check may add to its figures or fail it.
func (b *session) try(k key, p program, check func(figures map[string]float64) error, arguments ...any) error {
	p.contender = k.Contender
	path, err := b.compile(b.ctx, p)
	if err = errors.Join(err, os.RemoveAll(b.answerPath())); err != nil {
		return err
	}
	command := []string{path}
	for _, argument := range arguments {
		command = append(command, fmt.Sprint(argument))
	}
	figures, output, err := launch(b.ctx, b.settings, b.scratch, k.Layout, command...)
	if b.ctx.Err() != nil {
		return errors.New("interrupted")
	}
	if err == nil && check != nil {
		err = check(figures)
	}
	x := &run{key: k, Figures: figures}
	b.Runs = append(b.Runs, x)
	if err != nil {
		x.fail(err)
		progress("%s failed: %v\n%s", k, err, output)
	} else if seconds, timed := figures["seconds"]; timed {
		progress("%s: %s s", k, number(seconds))
	}
	return nil
}

func (b *session) prepare(part string, c generate.Case) (*matrixFile, error) {
	m, err := writeMatrix(filepath.Join(b.scratch, "matrix"), c.Matrix)
	if err == nil {
		b.Problems = append(b.Problems, problem{part, c.Name, m.rows, m.entries})
	}
	return m, err
}

func (b *session) inversions() error {
	for _, c := range inversionCases(b.quick) {
		if slices.Contains(b.matrices, c.Name) {
			if err := b.inversion(c); err != nil {
				return err
			}
		}
	}
	return nil
}

// inversion runs all contenders on one matrix, and compares each answer with the first, which is pselinv's.
func (b *session) inversion(c generate.Case) error {
	m, err := b.prepare(invertPart, c)
	if err != nil {
		return err
	}
	var reference answer
	whole := func(figures map[string]float64) error {
		given, err := takeAnswer(b.answerPath(), m)
		if err == nil && reference.numbers == nil {
			reference = given
		} else if err == nil {
			difference, largest := reference.distance(given)
			figures["difference"], figures["compared"] = difference/largest, float64(m.entries)
		}
		return err
	}
	diagonal := func(figures map[string]float64) error {
		records, err := takeNumbers(b.answerPath())
		if err == nil && reference.numbers != nil {
			figures["compared"] = float64(len(records) / 3)
			figures["difference"], err = reference.diagonalDistance(m, records)
		}
		return err
	}
	for _, entrant := range []struct {
		program
		check func(map[string]float64) error
		extra []any
	}{
		{program{"invert", ours, false}, whole, []any{b.repeats}},
		{program{"native", counter, false}, nil, []any{0}},
		{program{"invert", pexsi, false}, whole, []any{b.repeats}},
		{program{superlu, superlu, m.isComplex}, diagonal, nil},
		{program{mumps, mumps, m.isComplex}, diagonal, []any{b.mumpsLimit.Seconds()}},
	} {
		if !b.has(entrant.contender) {
			continue
		}
		arguments := append([]any{m.path, b.answerPath()}, entrant.extra...)
		for _, l := range b.layoutsFor(entrant.contender) {
			if err := b.try(key{invertPart, c.Name, entrant.contender, l}, entrant.program, entrant.check, arguments...); err != nil {
				return err
			}
		}
	}
	return nil
}

func (b *session) growth() error {
	for _, c := range growthCases(b.quick) {
		m, err := b.prepare(growthPart, c)
		if err == nil {
			err = b.try(key{growthPart, c.Name, ours, oneCore}, program{source: "native"}, nil, m.path, b.answerPath(), b.repeats)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

func (b *session) densities() error {
	for _, c := range densityCases(b.quick) {
		if err := b.density(c); err != nil {
			return err
		}
	}
	return nil
}

// density compares the pole sums with a dense diagonalisation.
func (b *session) density(c densityCase) error {
	h, err := b.prepare(densityPart, generate.Case{Name: c.name, Matrix: c.lattice.Hamiltonian})
	if err != nil {
		return err
	}
	s, err := writeMatrix(filepath.Join(b.scratch, "overlap"), c.lattice.Overlap)
	if err != nil {
		return err
	}
	var exact answer
	arguments := []any{h.path, b.answerPath(), s.path, chemicalPotential, temperature}
	err = b.try(key{densityPart, c.name, lapack, oneCore}, program{source: "diagonalise", isComplex: h.isComplex},
		func(figures map[string]float64) (err error) {
			if figures["radius"] > spectralRadius {
				return fmt.Errorf("the spectrum reaches %g from μ, beyond the poles' %g", figures["radius"], spectralRadius)
			}
			exact, err = takeAnswer(b.answerPath(), h)
			return err
		}, arguments...)
	compare := func(figures map[string]float64) error {
		given, err := takeAnswer(b.answerPath(), h)
		if err == nil && exact.slots() == given.slots() {
			figures["difference"], _ = exact.distance(given)
		}
		return err
	}
	for _, contender := range []string{ours, pexsi} {
		for _, l := range b.layoutsFor(contender) {
			if err == nil && b.has(contender) {
				err = b.try(key{densityPart, c.name, contender, l}, program{source: "density"}, compare, append(arguments, spectralRadius, poleCount)...)
			}
		}
	}
	return err
}

func (b *session) products() error {
	order := 2000
	if b.quick {
		order = 500
	}
	b.Problems = append(b.Problems, problem{gemmPart, "dense", order, order * order})
	return b.try(key{gemmPart, "dense", blas, oneCore}, program{source: "gemm"}, nil, order)
}
