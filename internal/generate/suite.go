package generate

// Case is a named benchmark matrix.
type Case struct {
	Name   string
	Matrix func() (*Matrix, error)
}

// Suite returns the benchmark matrices: shifted Hamiltonians at a k-point and at Γ, and flow problems.
func Suite() []Case {
	shifted := func(l Lattice, kPoint bool) func() (*Matrix, error) {
		l.KPoint = kPoint
		return func() (*Matrix, error) { return l.Shifted(Pole) }
	}
	return []Case{
		{"chain_k", shifted(Chain(300), true)},
		{"sheet_k", shifted(Sheet(32, 32), true)},
		{"bulk_k", shifted(Bulk(8), true)},
		{"chain_gamma", shifted(Chain(300), false)},
		{"sheet_gamma", shifted(Sheet(32, 32), false)},
		{"flow2d", Grid{Cells: []int{500, 500}}.Matrix},
		{"flow3d", Grid{Cells: []int{48, 48, 48}}.Matrix},
		{"upwind2d", Grid{Cells: []int{300, 300}, Upwind: 0.2}.Matrix},
	}
}
