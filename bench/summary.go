package main

import (
	"fmt"
	"math"
	"slices"
	"strings"
)

func geometricMean(values []float64) float64 {
	sum := 0.0
	for _, x := range values {
		sum += math.Log(x)
	}
	return math.Exp(sum / float64(len(values)))
}

func summary(r *results) string {
	text := ""
	add := func(title string, q quantity, problems []problem, layouts []layout) {
		for _, l := range layouts {
			if values := q.values(problems, []layout{l}); len(values) > 0 {
				text += tableRow([]string{title + ", " + l.String(), ratio(geometricMean(values)),
					ratio(slices.Min(values)), ratio(slices.Max(values)), fmt.Sprint(len(values))})
			}
		}
	}
	inversions := r.problems(invertPart)
	add("Invert: times faster than PEXSI", r.gain("seconds"), inversions, r.Layouts)
	add("Analyse: times faster than PEXSI", r.gain("analyse"), inversions, r.Layouts)
	add("Peak memory: share of PEXSI's", r.of(ours, "peak").over(r.of(pexsi, "peak")), inversions, r.Layouts)
	add("Density matrix: times faster than PEXSI", r.gain("seconds"), r.problems(densityPart), r.Layouts)
	add("Invert: speed-up over "+r.Layouts[0].String(), r.speedUp(), inversions, r.Layouts[1:])
	if text == "" {
		return ""
	}
	return "| | Geometric mean | Least | Most | Matrices |\n|---|---:|---:|---:|---:|\n" + text
}

// losses lists every comparison in which a peer's figure is the lower.
func losses(r *results) string {
	text, compared := "", false
	for _, c := range []struct{ part, peer, figure, claim string }{
		{invertPart, pexsi, "seconds", "PEXSI inverts faster"},
		{invertPart, pexsi, "analyse", "PEXSI analyses faster"},
		{invertPart, pexsi, "peak", "PEXSI needs less memory"},
		{invertPart, superlu, "seconds", "SuperLU_DIST's factorisation alone is faster than the whole inversion"},
		{invertPart, superlu, "peak", "SuperLU_DIST's factorisation needs less memory"},
		{invertPart, mumps, "seconds", "MUMPS gives the diagonal faster"},
		{invertPart, mumps, "analyse", "MUMPS analyses faster"},
		{invertPart, mumps, "peak", "MUMPS needs less memory for the diagonal"},
		{densityPart, pexsi, "seconds", "PEXSI gives the density matrix faster"},
		{densityPart, pexsi, "difference", "PEXSI's density matrix has the smaller error"},
		{densityPart, lapack, "seconds", "Dense diagonalisation gives the density matrix faster"},
	} {
		var cases []string
		for _, p := range r.problems(c.part) {
			behind := r.of(ours, c.figure).over(r.of(c.peer, c.figure)).values([]problem{p}, r.Layouts)
			cutShort := c.figure == "seconds" && slices.ContainsFunc(r.of(c.peer, "done").values([]problem{p}, r.Layouts), func(done float64) bool { return done < 1 })
			if len(behind) == 0 || cutShort {
				continue
			}
			if compared = true; slices.Max(behind) > 1 {
				cases = append(cases, fmt.Sprintf("%s (%s)", p.Name, ratio(slices.Max(behind))))
			}
		}
		if len(cases) > 0 {
			text += fmt.Sprintf("- %s: %s.\n", c.claim, strings.Join(cases, ", "))
		}
	}
	switch {
	case text != "":
		return "In brackets is pselinv's figure over the peer's, on the least favourable layout.\n\n" + text
	case compared:
		return "In none of these comparisons.\n"
	}
	return ""
}

func failures(r *results) (text string) {
	for _, x := range r.Runs {
		if x.Failure != "" {
			text += fmt.Sprintf("- %s: %s.\n", x.key, x.Failure)
		}
	}
	return text
}
