package dense

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
)

// staircase describes a random view.
type staircase struct {
	size, patchWidth int
	run              int // the mean length of a run of indices
	symmetric        bool
}

// build returns the view and the length of its store.
func (s staircase) build(r *rand.Rand) (g View, length int) {
	list := func(n int) (at int, end int32) {
		at = len(g.Index)
		for range n {
			if r.IntN(s.run) == 0 {
				end += 1 + r.Int32N(5)
			}
			g.Index = append(g.Index, end)
			end++
		}
		return at, end
	}
	var flipped []Patch
	add := func(patches *[]Patch, p Patch) {
		var height int32
		p.RowsAt, height = list(int(p.Rows))
		p.ColsAt, p.Stride = list(int(p.Cols))
		p.Offset = length
		length += int(height) * int(p.Stride)
		*patches = append(*patches, p)
	}
	for start, size := int32(0), int32(s.size); start < size; {
		cols := min(size-start, int32(s.patchWidth-r.IntN(s.patchWidth/2+1)))
		add(&g.Patches, Patch{Rows: size - start, Cols: cols, RowStart: start, ColStart: start, Diagonal: s.symmetric})
		if !s.symmetric {
			add(&flipped, Patch{Rows: size - start - cols, Cols: cols, RowStart: start + cols, ColStart: start, Flipped: true})
		}
		start += cols
	}
	g.Patches = append(g.Patches, flipped...)
	return g, length
}

// visit gives every entry's place in the store and in G, in the order of Gather.
func (g View) visit(each func(at, i, j int, inSquare bool)) {
	for _, p := range g.Patches {
		for r, row := range g.Index[p.RowsAt:][:p.Rows] {
			for c, col := range g.Index[p.ColsAt:][:p.Cols] {
				i, j := int(p.RowStart)+r, int(p.ColStart)+c
				if p.Flipped {
					i, j = j, i
				}
				each(p.Offset+int(row)*int(p.Stride)+int(col), i, j, p.Diagonal && r < int(p.Cols))
			}
		}
	}
}

// eachView checks many small views and a few that pass every block size, each with a width.
func eachView(t trial, check func(s staircase, width int)) {
	for range 80 {
		t.ws.Stable = t.IntN(3) == 0
		check(staircase{t.IntN(70), 1 + t.IntN(40), 1 + t.IntN(20), t.IntN(2) == 0}, t.IntN(36))
	}
	t.ws.Stable = false
	check(staircase{1050, 1024, 100, t.ws.Threads() > 1}, 2)
	for _, symmetric := range []bool{false, true} {
		check(staircase{280, 600, 6, symmetric}, 35)
		check(staircase{190, 130, 13, symmetric}, 75)
		check(staircase{70, 50, 1000, symmetric}, 530)
	}
}

func TestUpdateMatchesTheDefinition(t *testing.T) {
	onEveryBackend(t, []int{1, 3}, testUpdate[float64], testUpdate[complex128])
}

func testUpdate[T sparse.Scalar](t trial) {
	eachView(t, func(s staircase, width int) {
		g, length := s.build(t.Rand)
		store := randomSlice[T](t.Rand, length)
		left, right := randomMatrix[T](t.Rand, s.size, width), randomMatrix[T](t.Rand, s.size+3, width)
		want, change := slices.Clone(store), naiveProduct(left, naiveTranspose(right))
		Update(t.ws, Plain(store), g, left, right)
		g.visit(func(at, i, j int, inSquare bool) {
			if want[at] -= *change.at(i, j); inSquare && j > i {
				want[at] = store[at]
			}
		})
		expectClose(t, "store", store, want, 2e-15*float64(width))
	})
}

func TestProjectMatchesTheDefinition(t *testing.T) {
	onEveryBackend(t, []int{1, 2, 6}, testProject[float64], testProject[complex128])
}

func testProject[T sparse.Scalar](t trial) {
	eachView(t, func(s staircase, width int) {
		g, length := s.build(t.Rand)
		store := randomSlice[T](t.Rand, length)
		left, outLeft := randomMatrix[T](t.Rand, s.size, width), randomMatrix[T](t.Rand, s.size, width)
		right, outRight, wantLeft := left, outLeft, outLeft.clone()
		wantRight := wantLeft
		if !s.symmetric {
			right, outRight = randomMatrix[T](t.Rand, s.size+11, width), randomMatrix[T](t.Rand, s.size+11, width)
			wantRight = outRight.clone()
		}
		g.visit(func(at, i, j int, inSquare bool) {
			for k := range width {
				*wantLeft.at(i, k) -= store[at] * *right.at(j, k)
				if !inSquare {
					*wantRight.at(j, k) -= store[at] * *left.at(i, k)
				}
			}
		})
		Project(t.ws, Plain(store), g, left, right, outLeft, outRight)
		expectClose(t, "outLeft", outLeft.Data, wantLeft.Data, 2e-15*float64(s.size))
		expectClose(t, "outRight", outRight.Data, wantRight.Data, 2e-15*float64(s.size))
	})
}

func TestTransfersMatchTheDefinition(t *testing.T) {
	onEveryBackend(t, []int{1}, testTransfers[float64], testTransfers[complex128])
}

func testTransfers[T sparse.Scalar](t trial) {
	eachView(t, func(s staircase, _ int) {
		g, length := s.build(t.Rand)
		store := randomSlice[T](t.Rand, length)
		var places []int
		g.visit(func(at, _, _ int, _ bool) { places = append(places, at) })
		packed := randomSlice[T](t.Rand, len(places)+9)
		wantStore, wantPacked := slices.Clone(store), slices.Clone(packed)
		check := func(what string, move func(Array[T], View, Array[T]), entry func(stored, packed *T)) {
			move(Plain(store), g, Plain(packed))
			for i, at := range places {
				entry(&wantStore[at], &wantPacked[i])
			}
			expectClose(t, what, store, wantStore, 0)
			expectClose(t, what, packed, wantPacked, 0)
		}
		check("Scatter", Scatter[T], func(stored, packed *T) { *stored = *packed })
		check("ScatterAdd", ScatterAdd[T], func(stored, packed *T) { *stored += *packed })
		check("Gather", Gather[T], func(stored, packed *T) { *packed = *stored })
	})
}
