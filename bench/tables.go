package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

// quantity gives a problem's figure on a layout, or NaN.
type quantity func(p problem, l layout) float64

func (r *results) of(contender, name string) quantity {
	return func(p problem, l layout) float64 { return r.figure(key{p.Part, p.Name, contender, l}, name) }
}

func (q quantity) over(divisor quantity) quantity {
	return func(p problem, l layout) float64 { return q(p, l) / divisor(p, l) }
}

// on ignores the layout that is asked for.
func (q quantity) on(l layout) quantity { return func(p problem, _ layout) float64 { return q(p, l) } }

func (q quantity) times(factor float64) quantity {
	return func(p problem, l layout) float64 { return factor * q(p, l) }
}

// across makes one column of a figure on several layouts.
func across(heading string, layouts []layout, cell func(p problem, l layout) string) column {
	var names []string
	for _, l := range layouts {
		names = append(names, l.String())
	}
	return column{heading + ", " + strings.Join(names, " / "), func(p problem) string {
		var cells []string
		for _, l := range layouts {
			cells = append(cells, cell(p, l))
		}
		return strings.Join(cells, " / ")
	}}
}

func (q quantity) as(format func(float64) string) func(problem, layout) string {
	return func(p problem, l layout) string { return format(q(p, l)) }
}

func (q quantity) column(heading string, l layout, format func(float64) string) column {
	return column{heading, func(p problem) string { return format(q(p, l)) }}
}

// text shows a contender's own figure, and also tells a failure and a run that was cut short.
func (r *results) text(contender, name string, p problem, l layout) string {
	if x := r.find(key{p.Part, p.Name, contender, l}); x != nil && x.Failure != "" {
		return "failed"
	}
	if name == "seconds" && r.of(contender, "done")(p, l) < 1 {
		return "> " + number(r.of(contender, name)(p, l))
	}
	return number(r.of(contender, name)(p, l))
}

func (r *results) measured(heading, part, contender, name string) column {
	return across(heading, r.layoutsOf(part, contender), func(p problem, l layout) string { return r.text(contender, name, p, l) })
}

// gain is PEXSI's figure over pselinv's.
func (r *results) gain(name string) quantity { return r.of(pexsi, name).over(r.of(ours, name)) }

func tables(r *results) string {
	text := fmt.Sprintf("Measured on %s by `%s`, in %.0f min.\nHardware: %s.\nSoftware: %s.\n", r.Date, r.Command, math.Ceil(r.Minutes), r.Machine, r.Software)
	return text + section("Summary", "", summary(r)) + inversionTables(r) + growthTable(r) + densityTable(r) +
		section("Agreement", agreementNote, agreementTable(r)) + section("Where pselinv loses", "", losses(r)) + section("Failed runs", "", failures(r))
}

func inversionTables(r *results) string {
	problems, first, shared := r.problems(invertPart), r.Layouts[0], r.layoutsOf(invertPart, pexsi)
	if len(problems) == 0 {
		return section("Arithmetic", "", gemmNote(r))
	}
	beside := func(name string, comparison column) string {
		return table(problems, nameColumn, r.measured("pselinv", invertPart, ours, name), r.measured("PEXSI", invertPart, pexsi, name), comparison)
	}
	flops := r.of(counter, "flops").on(first).times(1e-9)
	return fmt.Sprintf("\n![Time to invert each matrix, relative to pselinv's](%s)\n", plotName) +
		section("Invert, in seconds", "", beside("seconds", across("Times faster", shared, r.gain("seconds").as(ratio)))) +
		section("Analyse, in seconds", "", beside("analyse", across("Times faster", shared, r.gain("analyse").as(ratio)))) +
		section("Peak memory, in MB", "", beside("peak", across("Share of PEXSI's", shared, r.of(ours, "peak").over(r.of(pexsi, "peak")).as(ratio)))) +
		section("Arithmetic", strings.TrimSpace(gemmNote(r)), table(problems, nameColumn, rowsColumn,
			column{"Entries", func(p problem) string { return grouped(p.Entries) }},
			flops.column("Gflop", first, number),
			flops.over(r.of(ours, "seconds")).column("Gflop/s, "+first.String(), first, number),
			across("Speed-up", r.Layouts[1:], r.speedUp().as(ratio)))) +
		section("SuperLU_DIST and MUMPS", "SuperLU_DIST only factors. MUMPS factors and computes only the diagonal of the inverse.", peerTable(r))
}

func (r *results) speedUp() quantity {
	return r.of(ours, "seconds").on(r.Layouts[0]).over(r.of(ours, "seconds"))
}

func gemmNote(r *results) string {
	x := r.find(key{gemmPart, "dense", blas, oneCore})
	if x == nil || x.Failure != "" {
		return ""
	}
	return fmt.Sprintf("On one core the system BLAS reaches %s Gflop/s in dgemm and %s in zgemm.\n", number(x.Figures["real"]/1e9), number(x.Figures["complex"]/1e9))
}

func peerTable(r *results) string {
	return table(r.problems(invertPart), nameColumn,
		r.measured("SuperLU_DIST s", invertPart, superlu, "seconds"),
		r.of(superlu, "flops").times(1e-9).column("Its Gflop", r.Layouts[0], number),
		r.measured("Its MB", invertPart, superlu, "peak"),
		r.measured("MUMPS s", invertPart, mumps, "seconds"),
		r.measured("Its analysis s", invertPart, mumps, "analyse"),
		r.measured("Its MB", invertPart, mumps, "peak"))
}

// grown gives a figure of the matrix with ten times the rows, over that of the small one.
func (r *results) grown(name string) quantity {
	return func(p problem, l layout) float64 {
		return r.of(ours, name)(problem{Part: p.Part, Name: p.Name + tenfold}, l) / r.of(ours, name)(p, l)
	}
}

func (r *results) smallProblems() []problem {
	return slices.DeleteFunc(r.problems(growthPart), func(p problem) bool { return strings.HasSuffix(p.Name, tenfold) })
}

func growthTable(r *results) string {
	return section("Growth", "The factor by which each figure grows at ten times the rows, on one core.", table(r.smallProblems(), nameColumn, rowsColumn,
		r.grown("flops").column("Flops", oneCore, number),
		r.grown("seconds").column("Time", oneCore, number),
		r.grown("seconds").over(r.grown("flops")).column("Time per flop", oneCore, ratio),
		r.grown("factor_entries").column("Factor entries", oneCore, number),
		r.grown("added").column("Memory", oneCore, number),
		r.grown("added").over(r.grown("factor_entries")).column("Memory per entry", oneCore, ratio)))
}

func densityTable(r *results) string {
	return section("Density matrix, in seconds", "The error is the largest in any entry, against LAPACK's dense diagonalisation.", table(r.problems(densityPart), nameColumn, rowsColumn,
		r.measured("pselinv", densityPart, ours, "seconds"),
		r.measured("PEXSI", densityPart, pexsi, "seconds"),
		across("Times faster", r.layoutsOf(densityPart, pexsi), r.gain("seconds").as(ratio)),
		r.measured("LAPACK", densityPart, lapack, "seconds"),
		r.worst("pselinv's error", ours, "difference"), r.worst("PEXSI's error", pexsi, "difference")))
}

// worst is a column of a figure's largest value over the layouts.
func (r *results) worst(heading, contender, name string) column {
	return column{heading, func(p problem) string {
		if values := r.of(contender, name).values([]problem{p}, r.layoutsOf(p.Part, contender)); len(values) > 0 {
			return small(slices.Max(values))
		}
		return absent
	}}
}

// values returns those that were measured.
func (q quantity) values(problems []problem, layouts []layout) (values []float64) {
	for _, p := range problems {
		for _, l := range layouts {
			if x := q(p, l); !math.IsNaN(x) {
				values = append(values, x)
			}
		}
	}
	return values
}

const agreementNote = "The first column is pselinv's own error; the others are the largest relative difference from its answer."

func agreementTable(r *results) string {
	return table(r.problems(invertPart), nameColumn,
		r.worst("diag(A⁻¹A) − 1", ours, "identity"), r.worst("Other layouts", ours, "difference"),
		r.worst("PEXSI", pexsi, "difference"), r.worst("SuperLU_DIST", superlu, "difference"), r.worst("MUMPS", mumps, "difference"),
		r.of(mumps, "compared").column("Entries from MUMPS", oneCore, func(count float64) string {
			if math.IsNaN(count) {
				return absent
			}
			return grouped(int(count))
		}))
}
