package main

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/pselinv/pselinv/internal/svg"
)

// point is a route's speed over that of diagonalising, at one size.
type point struct{ rows, gain float64 }

// curve returns the measured points of a shape, by ascending size.
func (r *results) curve(shape, route string, l layout) (points []point) {
	for _, p := range r.Problems {
		if gain := r.routeGain(route)(p, l); p.Shape == shape && !math.IsNaN(gain) {
			points = append(points, point{float64(p.Rows), gain})
		}
	}
	slices.SortFunc(points, func(a, b point) int { return cmp.Compare(a.rows, b.rows) })
	return points
}

// crossover tells the size from which all gains pass 1. It interpolates on logarithmic axes, and never extrapolates.
func crossover(points []point) string {
	first := len(points)
	for first > 0 && points[first-1].gain > 1 {
		first--
	}
	switch {
	case len(points) == 0:
		return absent
	case first == len(points):
		return "not up to " + grouped(int(points[first-1].rows))
	case first == 0:
		return "from " + grouped(int(points[0].rows)) + " or fewer"
	}
	a, b := points[first-1], points[first]
	rows := a.rows * math.Pow(b.rows/a.rows, math.Log(a.gain)/math.Log(a.gain/b.gain))
	return "from about " + grouped(100*int(math.Ceil(rows/100)))
}

func crossoverTable(r *results) string {
	var rows []problem
	for _, shape := range shapes {
		rows = append(rows, problem{Name: shape})
	}
	columns := []column{{"Shape", nameColumn.cell}}
	for _, l := range r.Layouts {
		columns = append(columns, column{fmt.Sprintf("Rows at which poles beat %s, %s", titles[diagonaliser(l)], l),
			func(p problem) string { return crossover(r.curve(p.Name, byPoles, l)) }})
	}
	return table(rows, columns...)
}

// The measures of a panel.
const (
	panelsLeft  = 56
	panelWidth  = 210
	panelGap    = 28
	panelHeight = 240
)

// logAxis maps a range of whole powers of 2 to pixels.
type logAxis struct{ low, high, from, to float64 }

func axisOver(values []float64, from, to float64) logAxis {
	return logAxis{math.Ceil(math.Log2(slices.Min(values))) - 1, math.Floor(math.Log2(slices.Max(values))) + 1, from, to}
}

func (a logAxis) at(x float64) float64 {
	return a.from + (math.Log2(x)-a.low)/(a.high-a.low)*(a.to-a.from)
}

// trace is a route on a layout, as it is drawn.
type trace struct {
	route        string
	layout       layout
	label, style string
	colour       string
}

// traces returns those that have a point. Selected inversion is blue, and diagonalising never is.
func (r *results) traces() (traces []trace) {
	for k, l := range r.Layouts {
		against := fmt.Sprintf(" against %s, %s", titles[diagonaliser(l)], l)
		traces = append(traces, trace{byPoles, l, "Pole route (selected inversion)" + against, fmt.Sprintf(`stroke-dasharray="7 %d"`, 4*k), "#0072b2"},
			trace{byDense, l, "Dense route (diagonalises too)" + against, "", "#999999"})
	}
	return slices.DeleteFunc(traces, func(t trace) bool {
		return !slices.ContainsFunc(shapes, func(shape string) bool { return r.curve(shape, t.route, t.layout) != nil })
	})
}

// crossoverPlot draws each route's gain against the size, with a panel for each shape.
func crossoverPlot(r *results) string {
	traces := r.traces()
	if len(traces) == 0 {
		return ""
	}
	sizes, gains := map[string][]float64{}, []float64{1}
	for _, shape := range shapes {
		for _, t := range traces {
			for _, p := range r.curve(shape, t.route, t.layout) {
				sizes[shape], gains = append(sizes[shape], p.rows), append(gains, p.gain)
			}
		}
	}
	top := 68 + 17*len(traces)
	bottom := top + panelHeight
	c, y := svg.New(plotWidth, bottom+44, panelsLeft, "Times faster than diagonalising (above 1, pselinv wins)"), axisOver(gains, float64(bottom), float64(top))
	for k, t := range traces {
		c.Draw(`<path d="M%d %d h32" stroke="%s" stroke-width="2" %s/>`, panelsLeft, 40+17*k, t.colour, t.style)
		c.Label(panelsLeft+40, float64(44+17*k), "", t.label)
	}
	for power := y.low; power <= y.high; power++ {
		label := fmt.Sprint(math.Exp2(power))
		if power < 0 {
			label = fmt.Sprint("1/", math.Exp2(-power))
		}
		c.Label(panelsLeft-8, y.at(math.Exp2(power))+4, `text-anchor="end"`, label)
	}
	left := float64(panelsLeft)
	for _, shape := range shapes {
		if sizes[shape] != nil {
			r.drawPanel(c, shape, traces, axisOver(sizes[shape], left, left+panelWidth), y)
			left += panelWidth + panelGap
		}
	}
	return c.Finish()
}

func (r *results) drawPanel(c *svg.Canvas, shape string, traces []trace, x, y logAxis) {
	middle := (x.from + x.to) / 2
	c.Label(middle, y.to-8, `text-anchor="middle" font-weight="bold"`, shape)
	c.Label(middle, y.from+34, `text-anchor="middle"`, "rows")
	for power := x.low; power <= x.high; power++ {
		rows := math.Exp2(power)
		c.Draw(`<path d="M%.0f %.0f V%.0f" stroke="#dddddd"/>`, x.at(rows), y.from, y.to)
		c.Label(x.at(rows), y.from+16, `text-anchor="middle" font-size="10"`, fmt.Sprint(rows))
	}
	for power := y.low; power <= y.high; power++ {
		c.Draw(`<path d="M%.0f %.0f H%.0f" stroke="#dddddd"/>`, x.from, y.at(math.Exp2(power)), x.to)
	}
	c.Draw(`<path d="M%.0f %.0f H%.0f" stroke="black"/>`, x.from, y.at(1), x.to)
	for _, t := range traces {
		corners := ""
		for _, p := range r.curve(shape, t.route, t.layout) {
			corners += fmt.Sprintf("%.1f,%.1f ", x.at(p.rows), y.at(p.gain))
			c.Draw(`<circle cx="%.1f" cy="%.1f" r="3" fill="%s"/>`, x.at(p.rows), y.at(p.gain), t.colour)
		}
		c.Draw(`<polyline points="%s" fill="none" stroke="%s" stroke-width="2" %s/>`, corners, t.colour, t.style)
	}
}
