package scale_test

import (
	"math"
	"math/cmplx"
	"slices"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/pselinv/pselinv/internal/analysis/order"
	"github.com/pselinv/pselinv/internal/analysis/schedule"
	"github.com/pselinv/pselinv/internal/analysis/simulate"
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/numeric/route"
	"github.com/pselinv/pselinv/internal/numeric/store"
	"github.com/pselinv/pselinv/internal/solver"
	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// gridDiagonal returns inv(A)[i,i] at a cell of the square grid. A is similar, by a diagonal matrix, to a sum of two
// symmetric Toeplitz matrices, whose eigenvectors are sines.
func gridDiagonal(side, x, y int) (sum float64) {
	eigenvalues, atX, atY := make([]float64, side), make([]float64, side), make([]float64, side)
	for k := range side {
		angle := math.Pi * float64(k+1) / float64(side+1)
		eigenvalues[k] = 2 - 2*math.Sqrt(1.3*0.7)*math.Cos(angle)
		atX[k], atY[k] = math.Pow(math.Sin(angle*float64(x+1)), 2), math.Pow(math.Sin(angle*float64(y+1)), 2)
	}
	for j := range side {
		for k := range side {
			sum += atX[j] * atY[k] / (eigenvalues[j] + eigenvalues[k])
		}
	}
	return sum * 4 / float64((side+1)*(side+1))
}

func TestFactorOfMoreThanTwoGibibytes(t *testing.T) {
	large(t)
	const side, scale = 1200, 1 + 2i
	m := must(generate.Grid{Cells: []int{side, side}}.Matrix())
	rows, plan := m.Pattern(0, m.N), solver.New(comm.Self())
	defer plan.Close()
	values, diagonal := generate.Values[complex128](m, rows), make([]complex128, m.N)
	for e := range values {
		values[e] *= scale
	}
	check(plan.Analyse(patternOf(rows), nil, solver.Options{Complex: true, Ordering: order.AMD, Prepare: solver.Diagonal}))
	check(solver.Compute(plan, values, solver.Diagonal, diagonal))
	s := plan.Stats()
	t.Logf("the factor takes %d bytes, and the accuracy is %.1e", 16*s.FactorEntries, s.Accuracy)
	if 16*s.FactorEntries <= 1<<31 || s.Factorings != 1 {
		t.Errorf("the factor is too small, or was made %d times", s.Factorings)
	}
	for sample := range 100 {
		i := sample * (m.N - 1) / 99
		if want := complex(gridDiagonal(side, i/side, i%side), 0) / scale; !(cmplx.Abs(diagonal[i]-want) <= 1e-11) {
			t.Errorf("inv(A)[%d,%[1]d] = %v, want %v", i, diagonal[i], want)
		}
	}
}

// arrow has a full first row and column, so that its factor in the natural order is dense.
func arrow(n int) *sparse.Rows {
	rows := &sparse.Rows{N: n, Start: []int64{0, int64(n)}}
	for j := range int32(n) {
		rows.Index = append(rows.Index, j)
	}
	for i := int32(1); i < int32(n); i++ {
		rows.Index = append(rows.Index, 0, i)
		rows.Start = append(rows.Start, int64(len(rows.Index)))
	}
	return rows
}

// denseRows gives a factor of more than 2³² entries.
const denseRows = 66_000

var denseOptions = solver.Options{Ordering: order.Natural, MaxWidth: 1024}

func TestCountsBeyond32Bits(t *testing.T) {
	pattern, plan := patternOf(arrow(denseRows)), solver.New(comm.Self())
	defer plan.Close()
	check(plan.Analyse(pattern, nil, denseOptions))
	const entries = denseRows * denseRows
	if s := plan.Stats(); s.FactorEntries != entries || s.PredictedBytes < 8*entries {
		t.Errorf("%d entries in %d bytes, want %d entries", s.FactorEntries, s.PredictedBytes, entries)
	}
	_, l, err := solver.Preview(pattern, denseOptions, 2)
	check(err)
	p := must(simulate.Run(simulate.Problem{Schedule: schedule.New(l, schedule.Shifted)}, simulate.Cluster))
	// On a 1 x 2 grid, about all of L crosses once in factoring and twice in inverting.
	a, b := p.Ranks[0], p.Ranks[1]
	if share := float64(a.BytesSent+b.BytesSent) / (3 * 8 * entries / 2); a.FactorBytes+b.FactorBytes != 8*entries || share < 0.95 || share > 1.05 {
		t.Errorf("two ranks have %+v and %+v", a, b)
	}
}

// TestOffsetsBeyond32Bits loads, updates and fetches the end of a factor whose other pages never exist.
func TestOffsetsBeyond32Bits(t *testing.T) {
	c, rows := comm.Self(), arrow(denseRows)
	structure, l, err := solver.Preview(patternOf(rows), denseOptions, 1)
	check(err)
	var arena offheap.Arena
	defer arena.Free()
	m := must(store.New(c, &arena, structure, l, schedule.New(l, schedule.Shifted).Local(0).LookAhead()))
	if corner, _, _ := m.Locate(denseRows-1, denseRows-1); corner < 1<<32 || corner >= m.Entries {
		t.Fatalf("the last entry is at %d of %d", corner, m.Entries)
	}
	memory, err := unix.Mmap(-1, 0, 8*m.Entries, unix.PROT_READ|unix.PROT_WRITE, unix.MAP_PRIVATE|unix.MAP_ANONYMOUS|unix.MAP_NORESERVE)
	if err != nil {
		t.Skipf("this system does not lend %d bytes of address space: %v", 8*m.Entries, err)
	}
	defer func() { check(unix.Munmap(memory)) }()
	ws := must(dense.NewWorkspace(&arena, 1))
	defer ws.Close()

	k := m.Nodes() - 3
	first, height := int(m.First[k+1]), int(m.Height[0][k])
	corners := &sparse.Rows{N: denseRows, First: first, Start: []int64{0}}
	for range height {
		corners.Index = append(corners.Index, int32(first), denseRows-1)
		corners.Start = append(corners.Start, int64(len(corners.Index)))
	}
	r := must(route.New(c, &arena, m, sparse.Positions{Rows: corners}, 1))
	ends := route.Ends[float64]{Panels: unsafe.Slice((*float64)(unsafe.Pointer(&memory[0])), m.Entries), Buffer: make([]float64, r.BufferEntries()), Team: ws}
	route.Scatter(r, ends, func(_ int, _ route.Lines, room []float64) []float64 { return slices.Repeat([]float64{0.5}, len(room)) })
	counting := dense.Packed(make([]float64, height), height, 1)
	for i := range height {
		counting.Data[i] = float64(i + 1)
	}
	dense.Update(ws, dense.Plain(ends.Panels), m.View(k, store.Trailing), counting, counting)
	var got []float64
	route.Fetch(r, ends, func(_ int, _ route.Lines, values []float64) { got = append(got, values...) })
	for i := range height {
		if want := []float64{0.5 - float64(i+1), 0.5 - float64((i+1)*height)}; !slices.Equal(got[2*i:][:2], want) {
			t.Fatalf("row %d holds %v, want %v", first+i, got[2*i:][:2], want)
		}
	}
}
