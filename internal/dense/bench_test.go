package dense

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// A supernode is a width and the view that it touches.
type supernode struct {
	width int
	staircase
}

var (
	realSupernodes = []supernode{
		{4, staircase{12, 6, 2, false}}, {12, staircase{40, 16, 4, false}}, {32, staircase{100, 40, 6, false}},
		{16, staircase{400, 128, 8, false}}, {64, staircase{1000, 256, 16, false}}, {256, staircase{3000, 256, 200, false}},
	}
	complexSupernodes = []supernode{
		{26, staircase{400, 256, 26, true}}, {104, staircase{400, 256, 100, true}}, {208, staircase{600, 256, 200, true}},
		{247, staircase{3000, 256, 52, true}}, {256, staircase{2000, 256, 1000, false}},
	}
)

// measure reports the rate of the fastest batch, which other load on the machine disturbs least.
// A complex multiply-add counts as eight flops in either form.
func measure[T sparse.Scalar](b *testing.B, name string, products int, work func()) {
	flops := kindOf[T]().flops(products)
	b.Run(name, func(b *testing.B) {
		batch, best := 1+(1<<20)/flops, time.Duration(math.MaxInt64)
		for done := 0; done < b.N; done += batch {
			start := time.Now()
			for range batch {
				work()
			}
			best = min(best, time.Since(start))
		}
		b.ReportMetric(float64(flops*batch)/float64(best), "Gflop/s")
	})
}

// benchMatrix lies where the engine's matrices do: off the heap, on huge pages.
func benchMatrix[T sparse.Scalar](b *testing.B, rows, cols int) Matrix[T] {
	arena := new(offheap.Arena)
	b.Cleanup(arena.Free)
	data, err := offheap.Make[T](arena, rows*cols)
	if err != nil {
		b.Fatal(err)
	}
	copy(data, randomSlice[T](seeded(), len(data)))
	return Packed(data, rows, cols)
}

func benchSupernodes[T sparse.Scalar](b *testing.B, supernodes []supernode) {
	for _, s := range supernodes {
		for _, threads := range []int{1, 2} {
			b.Run(fmt.Sprintf("w%d_R%d/threads%d", s.width, s.size, threads), func(b *testing.B) {
				benchSupernode[T](b, workspace(b, threads), s)
			})
		}
	}
}

func benchSupernode[T sparse.Scalar](b *testing.B, ws *Workspace, s supernode) {
	w, r := s.width, s.size
	g, length := s.build(seeded())
	store, touched := benchMatrix[T](b, 1, length).Data, r*r
	if s.symmetric {
		touched /= 2
	}
	left, right, out := benchMatrix[T](b, r, w), benchMatrix[T](b, r, w), benchMatrix[T](b, 2*r, w)
	block, d := benchMatrix[T](b, w, w), benchMatrix[T](b, w, w)
	for i := range w {
		*block.at(i, i) += cast.FromComplex[T](complex(float64(w), 0))
	}
	measure[T](b, "Update", touched*w, func() { Update(ws, Plain(store), g, left, right) })
	measure[T](b, "Project", 2*touched*w, func() { Project(ws, Plain(store), g, left, right, out.Slice(0, r), out.Slice(r, r)) })
	measure[T](b, "Panel", r*w*w, func() { Mul(ws, Set, out.Slice(0, r), left, false, block, false) })
	measure[T](b, "Diagonal", r*w*w, func() { Mul(ws, Subtract, d, left, true, right, false) })
	measure[T](b, "Invert", w*w*w, func() { Invert(ws, block) })
	Mirror(block, true)
	measure[T](b, "SplitSymmetric", w*w*w/2, func() {
		Copy(d, block)
		SplitSymmetric(ws, d, out.Slice(0, w), out.Slice(w, w), true)
	})
	widen := func(m Matrix[T]) Matrix[T] {
		return InPlanes(benchMatrix[T](b, 2*m.Rows, m.Cols).Data, 2).Packed(m.Rows, m.Cols)
	}
	wideStore, wideLeft, wideRight := widen(Packed(store, 1, length)).Array, widen(left), widen(right)
	measure[T](b, "WideUpdate", touched*w, func() { Update(ws, wideStore, g, wideLeft, wideRight) })
	if haveBLAS && ws.Threads() == 1 {
		p := product{
			plain(operandOf(benchMatrix[T](b, r, r))), plain(operandOf(left)), operandOf(right).transposed(),
			r, r, w, unlimited, kindOf[T](), Subtract,
		}
		measure[T](b, "SystemGEMM", r*r*w, func() { gemm(&p, true, true) })
	}
}

// Run these with OPENBLAS_NUM_THREADS=1.
func BenchmarkReal(b *testing.B)    { benchSupernodes[float64](b, realSupernodes) }
func BenchmarkComplex(b *testing.B) { benchSupernodes[complex128](b, complexSupernodes) }
