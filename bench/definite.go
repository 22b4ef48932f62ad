package main

import (
	"fmt"
	"math"

	"github.com/pselinv/pselinv/internal/generate"
)

func definiteCases(s size) []generate.Case {
	scaled := func(square, cube, steps, length int) []generate.Case {
		return []generate.Case{
			{Name: "field2d", Matrix: func() (*generate.Matrix, error) { return generate.Field(2, square, square) }},
			{Name: "field3d", Matrix: func() (*generate.Matrix, error) { return generate.Field(1, cube, cube, cube) }},
			{Name: "space_time", Matrix: func() (*generate.Matrix, error) { return generate.SpaceTime(cube, steps, 10) }},
			{Name: "series", Matrix: func() (*generate.Matrix, error) { return generate.Series(length, 10) }},
			{Name: "mesh", Matrix: func() (*generate.Matrix, error) { return generate.Mesh(square) }},
			{Name: "network", Matrix: func() (*generate.Matrix, error) { return generate.Network(length / 5) }},
		}
	}
	return pick(s, scaled(50, 12, 8, 5000), scaled(200, 25, 20, 40_000), generate.Precisions())
}

func definiteStudies(s settings) []study { return onCases(definiteCases(s.size), (*trial).definite) }

// definite compares CHOLMOD's diagonals and log-determinant with pselinv's.
func (b *trial) definite(m *matrixFile) error {
	var first []float64
	var firstLogDet float64
	check := func(found metrics) error {
		diagonals, err := takeNumbers(b.answerPath())
		switch {
		case err != nil:
			return err
		case len(diagonals) != 2*m.rows:
			return fmt.Errorf("the two diagonals have %d numbers, not %d", len(diagonals), 2*m.rows)
		case first == nil:
			first, firstLogDet = diagonals[:m.rows], found["log_det"]
		}
		// Each pivot adds its relative error to the log-determinant, which itself may be near 0.
		difference := math.Abs(found["log_det"]-firstLogDet) / float64(m.rows)
		for i, x := range diagonals {
			difference = max(difference, relativeDistance(complex(x, 0), complex(first[i%m.rows], 0)))
		}
		found.compared(difference, inverseTolerance)
		return nil
	}
	return b.enter([]any{m.path, b.answerPath(), b.repeats},
		entrant{ours, "definite", false, oneCoreOnly, check, nil}, entrant{cholmod, cholmod, false, oneCoreOnly, check, nil})
}

func definiteTables(r *results) string {
	columns := []column{nameColumn, rowsColumn}
	var headlines []headline
	var contests []contest
	for _, step := range []struct{ metric, heading, claim string }{
		{"once", "Once, from nothing", "CHOLMOD is faster from nothing"},
		{"amd", "Analyse with AMD", "CHOLMOD analyses faster with AMD"},
		{"metis", "Analyse by dissection", "CHOLMOD analyses faster by dissection"},
		{"seconds", "Repeat inversion", "CHOLMOD repeats an inversion faster"},
		{"factor", "Log-determinant", "CHOLMOD gives the log-determinant faster"},
	} {
		headlines = append(headlines, headline{step.heading + ": times faster than CHOLMOD", r.gain(cholmod, step.metric), oneCoreOnly})
		columns = append(columns, r.besideCHOLMOD(step.heading, step.metric))
		contests = append(contests, contest{ours, cholmod, step.metric, step.claim})
	}
	return paragraphs(r.summary(headlines...),
		section("Seconds, pselinv / CHOLMOD", table(r.Problems, append(columns,
			r.besideCHOLMOD("Peak MB, once", "peak"), r.worst("Difference", cholmod, "difference"))...)),
		r.losses(append(contests, contest{ours, cholmod, "peak", "CHOLMOD needs less memory"})...))
}

func (r *results) besideCHOLMOD(heading, metric string) column {
	return column{heading, joined("", r.measuredOn("", ours, metric, oneCore), r.measuredOn("", cholmod, metric, oneCore)).cell}
}
