package main

import (
	"fmt"
	"math"

	"github.com/pselinv/pselinv/internal/analysis/layout"
	"github.com/pselinv/pselinv/internal/analysis/simulate"
	"github.com/pselinv/pselinv/internal/analysis/symbolic"
	"github.com/pselinv/pselinv/internal/svg"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// The picture's measures, in pixels.
const (
	panelSide = 480
	margin    = 30
	panelTop  = 70
	// mostCells is the resolution of the factor's structure.
	mostCells = 240
)

const subtreeColour, sharedColour, trafficColour = "#009e73", "#0072b2", "#d55e00"

// draw returns an SVG of the factor's structure beside the traffic of each rank.
func draw(name string, t trial) []byte {
	c := svg.New(2*panelSide+3*margin, panelTop+panelSide+2*margin, margin, fmt.Sprintf("%s on a %dx%d grid (simulated)", name, t.layout.Rows, t.layout.Cols))
	for k, panel := range []func(*svg.Canvas, trial){drawStructure, drawTraffic} {
		c.Draw(`<g transform="translate(%d %d)">`, margin+k*(panelSide+margin), panelTop)
		panel(c, t)
		c.Draw(`<rect width="%d" height="%[1]d" fill="none" stroke="#555555"/></g>`, panelSide)
	}
	return []byte(c.Finish())
}

// raster holds the filled part of each cell of the factor, for the supernodes of local subtrees and for shared ones.
type raster struct {
	cells  int
	scale  float64 // cells for each position
	filled [][2]float64
}

// add spreads a density over the cells that the rows of supernode i and the columns of supernode j cover.
func (r *raster) add(l *layout.Layout, i, j int32, density float64) {
	kind := 0
	if l.SubtreeRank[min(i, j)] == layout.Shared {
		kind = 1
	}
	cover := func(k int32, visit func(cell int, part float64)) {
		from, to := float64(l.First[k])*r.scale, float64(l.First[k+1])*r.scale
		for cell := int(from); float64(cell) < to && cell < r.cells; cell++ {
			visit(cell, min(to, float64(cell+1))-max(from, float64(cell)))
		}
	}
	cover(i, func(row int, height float64) {
		cover(j, func(col int, width float64) { r.filled[row*r.cells+col][kind] += density * height * width })
	})
}

func rasterOf(t trial) *raster {
	l, n := t.layout, len(t.layout.NodeOf)
	r := &raster{cells: min(n, mostCells)}
	r.scale, r.filled = float64(r.cells)/float64(n), make([][2]float64, r.cells*r.cells)
	all := func(int32) bool { return true }
	for k := range l.Nodes() {
		r.add(l, k, k, 1)
	}
	for _, b := range t.structure.Blocks(symbolic.Lower, all) {
		r.add(l, b.Ancestor, b.Node, float64(b.Count)/float64(l.Width(b.Ancestor)))
	}
	if !l.Symmetric {
		for _, b := range t.structure.Blocks(symbolic.Upper, all) {
			r.add(l, b.Node, b.Ancestor, float64(b.Count)/float64(l.Width(b.Ancestor)))
		}
	}
	return r
}

func drawStructure(c *svg.Canvas, t trial) {
	c.Label(0, -10, "", "The factor in the order of elimination; darker is denser")
	c.Label(0, panelSide+22, `fill="`+subtreeColour+`"`, "■ subtree on one rank")
	c.Label(180, panelSide+22, `fill="`+sharedColour+`"`, "■ spread over the grid")
	r := rasterOf(t)
	c.Draw(`<g id="factor" transform="scale(%g)" shape-rendering="crispEdges">`, panelSide/float64(r.cells))
	for at, filled := range r.filled {
		colour := subtreeColour
		if filled[1] > filled[0] {
			colour = sharedColour
		}
		if density := min(filled[0]+filled[1], 1); density > 1e-12 {
			c.Draw(`<rect x="%d" y="%d" width="1" height="1" fill="%s" opacity="%.2f"/>`, at%r.cells, at/r.cells, colour, 0.2+0.8*math.Sqrt(density))
		}
	}
	c.Draw(`</g>`)
}

func drawTraffic(c *svg.Canvas, t trial) {
	mean, most := t.Spread(simulate.Moved)
	c.Label(0, -10, "", "Bytes sent and received by each rank, at its place in the grid")
	c.Label(0, panelSide+22, "", fmt.Sprintf("White is none and darkest is %s; the mean is %s", offheap.Size(int64(most)), offheap.Size(int64(mean))))
	width, height := panelSide/float64(t.layout.Cols), panelSide/float64(t.layout.Rows)
	c.Draw(`<g id="traffic" shape-rendering="crispEdges">`)
	for number, rank := range t.Ranks {
		lines := t.layout.Lines(number)
		x, y := float64(lines[symbolic.Upper])*width, float64(lines[symbolic.Lower])*height
		c.Draw(`<rect x="%.2f" y="%.2f" width="%.2f" height="%.2f" fill="%s" fill-opacity="%.3f"><title>rank %d: %d bytes sent, %d received</title></rect>`,
			x, y, width, height, trafficColour, simulate.Moved(rank)/max(most, 1), number, rank.BytesSent, rank.BytesReceived)
		if width >= 60 && height >= 16 {
			c.Label(x+width/2, y+height/2+4, `text-anchor="middle" font-size="11"`, offheap.Size(int64(simulate.Moved(rank))))
		}
	}
	c.Draw(`</g>`)
}
