package order

// Estimates of the seconds that the search takes on one core.
const (
	secondsPerEdge     = 4.5e-8 // of one separator
	secondsPerVertex   = 5e-8
	secondsPerRotation = 5e-8
	secondsPerWord     = 3e-9 // of a rotation's bitsets
	// levels is the time of a whole dissection over that of its first separator.
	levels = 7
)

// Estimates of the products that the search saves.
const (
	dissectionGain = 0.4  // over minimum degree, as a share of its cost
	furtherGain    = 0.01 // of further recipes and annealing, likewise
	separatorGain  = 20.0 // of splitting a piece, for the cube of the width of the separator above it
	flowGain       = 1.0  // of forks and a minimum cut in that split, likewise
	attemptGain    = 0.1  // of another attempt at that split, likewise
)

const (
	// manyCalls stands for an unknown number.
	manyCalls = 50
	// Further tries take up to longestSeconds, and for an unknown number of calls up to secondsPerEntry of the matrix.
	longestSeconds  = 3.0
	secondsPerEntry = 2.5e-8
)

func (effort Effort) calls() float64 {
	if effort.Calls == 0 {
		return manyCalls
	}
	return float64(effort.Calls)
}

// worth returns the seconds that the expected calls spend on so many products of the factorisation.
func (effort Effort) worth(products float64) float64 {
	return products * effort.SecondsPerProduct * effort.calls() / float64(max(effort.Ranks, 1))
}

// separatorSeconds returns the time to split a part of g with so many vertices.
func separatorSeconds(g Graph, vertices int) float64 {
	return float64(vertices) * (secondsPerVertex + secondsPerEdge*float64(len(g.Index))/float64(g.Size()))
}

// dissectionSeconds returns the time of a nested dissection with one attempt at each separator.
func dissectionSeconds(g Graph) float64 { return levels * separatorSeconds(g, g.Size()) }

// worthDissecting reports whether nested dissection is likely to save more than it takes, given minimum degree's cost.
func (effort Effort) worthDissecting(g Graph, cost float64) bool {
	return effort.Ranks > fewRanks || effort.worth(dissectionGain*cost) > dissectionSeconds(g)
}

// worthDividing weighs a separator's time against what it saves over minimum degree.
func (d *dissection) worthDividing(p piece) bool {
	if p.end-p.first > d.core.Size()/(4*max(d.Ranks, 1)) {
		return true // ranks and threads need subtrees
	}
	width := float64(p.width)
	return d.worth(separatorGain*width*width*width) > separatorSeconds(d.core, p.end-p.first)
}

// worthPerfecting reports whether a piece, whose graph is g, repays forks and a minimum cut.
func (d *dissection) worthPerfecting(g Graph, p *piece) bool {
	width := float64(p.width)
	return d.worth(flowGain*width*width*width) > separatorSeconds(g, g.Size())
}

// attempts returns how often the multilevel method is worth running on a piece, whose graph is g.
func (d *dissection) attempts(g Graph, p *piece) int {
	width := float64(p.width)
	return int(max(1, min(float64(d.tries), d.worth(attemptGain*width*width*width)/separatorSeconds(g, g.Size()))))
}

// spareSeconds returns what further tries are worth, once there is an order of that cost. They save a few percent.
// A caller who has not said how many calls will follow waits no longer than it takes to read the matrix a few times.
func (effort Effort) spareSeconds(g Graph, cost float64) float64 {
	seconds := min(effort.worth(furtherGain*cost), longestSeconds)
	if effort.Calls > 0 {
		return seconds
	}
	weight := float64(g.TotalWeight()) / float64(g.Size())
	return min(seconds, secondsPerEntry*float64(len(g.Index))*weight*weight)
}
