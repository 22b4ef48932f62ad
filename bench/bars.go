package main

import (
	"fmt"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/svg"
)

// The measures of the bars.
const (
	plotWidth = 760
	barsLeft  = 110
	barsWidth = 540
	barsTop   = 66
	barHeight = 13
	groupGap  = 12
)

// longestBar is in units of pselinv's time. Longer ones are cut, and only their labels tell.
const longestBar = 12

type series struct{ contender, label, colour string }

// inversionPlot draws each contender's time on the first layout, relative to pselinv's.
func inversionPlot(r *results) string {
	l, problems := r.Layouts[0], r.Problems
	shown := slices.DeleteFunc([]series{
		{ours, "pselinv", "#0072b2"}, {pexsi, "PEXSI", "#d55e00"},
		{superlu, "SuperLU_DIST, factor only", "#999999"}, {mumps, "MUMPS, diagonal only", "#009e73"},
	}, func(s series) bool { return r.of(s.contender, "seconds").values(problems, []layout{l}) == nil })
	groupHeight := len(shown)*barHeight + groupGap
	bottom := barsTop + len(problems)*groupHeight

	c := svg.New(plotWidth, bottom+24, barsLeft, fmt.Sprintf("Time on %s, relative to pselinv's (shorter is better)", l))
	at := func(times float64) float64 { return barsLeft + min(times, longestBar)*barsWidth/longestBar }
	x := float64(barsLeft)
	for _, s := range shown {
		c.Draw(`<rect x="%.0f" y="36" width="11" height="11" fill="%s"/>`, x, s.colour)
		c.Label(x+16, 46, "", s.label)
		x += 34 + 7*float64(len(s.label))
	}
	for times := 0.0; times <= longestBar; times += 2 {
		c.Draw(`<path d="M%.0f %d V%d" stroke="#dddddd"/>`, at(times), barsTop-6, bottom-6)
		c.Label(at(times), float64(bottom+10), `text-anchor="middle"`, fmt.Sprintf("%g×", times))
	}
	for i, p := range problems {
		top := barsTop + i*groupHeight
		c.Label(barsLeft-8, float64(top+len(shown)*barHeight/2+4), `text-anchor="end"`, p.Name)
		for k, s := range shown {
			y, label := top+k*barHeight, r.text(s.contender, "seconds", p, l)
			times := r.of(s.contender, "seconds")(p, l) / r.of(ours, "seconds")(p, l)
			if math.IsNaN(times) {
				times = 0
			} else {
				label += " s"
			}
			c.Draw(`<rect x="%d" y="%d" width="%.1f" height="%d" fill="%s"/>`, barsLeft, y, at(times)-barsLeft, barHeight-2, s.colour)
			if times > longestBar {
				c.Draw(`<path d="M%.0f %d l6 %d" stroke="white" stroke-width="4"/>`, at(times)-20, y-1, barHeight)
				label += fmt.Sprintf(" (%.0f×)", times)
			}
			c.Label(at(times)+4, float64(y+barHeight-3), `font-size="11"`, label)
		}
	}
	return c.Finish()
}
