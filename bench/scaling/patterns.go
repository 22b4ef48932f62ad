package main

import (
	"slices"

	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/sparse"
)

// pattern is a lattice from which evenly spaced atoms are missing, so that it can have any number of them.
type pattern struct {
	name    string
	lattice generate.Lattice
	atoms   int
}

// sheetCutoff gives an atom 56 neighbours, and a row about 725 entries.
const sheetCutoff = 4.21

func sheetOf(length, width, atoms int) *pattern {
	lattice := generate.Sheet(length, width)
	lattice.Cutoff = sheetCutoff
	return &pattern{"sheet", lattice, atoms}
}

var (
	smallSheet  = sheetOf(51, 50, 2532)
	middleSheet = sheetOf(101, 101, 10128)
	largeSheet  = sheetOf(143, 142, 20256)
	chain       = &pattern{"chain", generate.Chain(4200), 4200 * 9}
	bulk        = &pattern{"bulk", generate.Bulk(20), 20 * 20 * 20}
)

func (p *pattern) rows() int { return p.atoms * p.lattice.Orbitals }

func (p *pattern) title() string { return p.name + " of " + thousands(p.rows()) + " rows" }

// graph returns the bonds between the atoms.
func (p *pattern) graph() (*sparse.Rows, error) {
	sites, err := p.lattice.Atoms()
	if err != nil {
		return nil, err
	}
	atomAt := slices.Repeat([]int32{-1}, sites.N)
	for atom := range p.atoms {
		atomAt[atom*sites.N/p.atoms] = int32(atom)
	}
	g := &sparse.Rows{N: p.atoms, Start: []int64{0}}
	for site, atom := range atomAt {
		if atom < 0 {
			continue
		}
		for _, other := range sites.Line(site) {
			if atomAt[other] >= 0 {
				g.Index = append(g.Index, atomAt[other])
			}
		}
		g.Start = append(g.Start, int64(len(g.Index)))
	}
	return g, nil
}
