package dense

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

func workspace(t testing.TB, threads int) *Workspace {
	arena := new(offheap.Arena)
	ws, err := NewWorkspace(arena, threads)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() {
		ws.Close()
		arena.Free()
	})
	return ws
}

// trial is a seeded test on one back end.
type trial struct {
	*testing.T
	*rand.Rand
	ws *Workspace
}

// onEveryBackend runs a real and a complex test on every back end, with each number of threads.
func onEveryBackend(t *testing.T, threads []int, realTest, complexTest func(trial)) {
	defer func(chosen backend) { kernels = chosen }(kernels)
	for _, kernels = range backends() {
		for _, n := range threads {
			for i, test := range []func(trial){realTest, complexTest} {
				t.Run(fmt.Sprintf("%s/%d/%s", kernels, n, []string{"real", "complex"}[i]), func(t *testing.T) {
					test(trial{t, rand.New(rand.NewPCG(uint64(n), uint64(i))), workspace(t, n)})
				})
			}
		}
	}
}

func randomSlice[T sparse.Scalar](r *rand.Rand, n int) []T {
	x := make([]T, n)
	for i := range Floats(x) {
		Floats(x)[i] = 2*r.Float64() - 1
	}
	return x
}

func (a Array[T]) clone() Array[T] {
	return Array[T]{slices.Clone(a.Data[:len(a.Data)+a.Low])[:len(a.Data)], a.Low}
}

// randomMatrix has gaps between its rows and around them, which nothing may touch.
func randomMatrix[T sparse.Scalar](r *rand.Rand, rows, cols int) Matrix[T] {
	stride := cols + r.IntN(3)
	return Matrix[T]{Plain(randomSlice[T](r, rows*stride+9)), rows, cols, stride}
}

func (m Matrix[T]) clone() Matrix[T] {
	return Matrix[T]{m.Array.clone(), m.Rows, m.Cols, m.Stride}
}

func (m Matrix[T]) at(i, j int) *T { return &m.Data[i*m.Stride+j] }

func (m Matrix[T]) each(visit func(i, j int, entry *T)) {
	for i := range m.Rows {
		for j := range m.Cols {
			visit(i, j, m.at(i, j))
		}
	}
}

func naiveTranspose[T sparse.Scalar](m Matrix[T]) Matrix[T] {
	out := Packed(make([]T, m.Rows*m.Cols), m.Cols, m.Rows)
	m.each(func(i, j int, x *T) { *out.at(j, i) = *x })
	return out
}

func naiveProduct[T sparse.Scalar](a, b Matrix[T]) Matrix[T] {
	c := Packed(make([]T, a.Rows*b.Cols), a.Rows, b.Cols)
	a.each(func(i, k int, x *T) {
		out := c.row(i)
		for j, y := range b.row(k) {
			out[j] += *x * y
		}
	})
	return c
}

func expectClose[T sparse.Scalar](t testing.TB, what string, got, want []T, tolerance float64) {
	t.Helper()
	for i := range want {
		if d := Abs1(got[i] - want[i]); d > tolerance || math.IsNaN(d) {
			t.Fatalf("%s: entry %d is %v, want %v", what, i, got[i], want[i])
		}
	}
}

func seeded() *rand.Rand { return rand.New(rand.NewPCG(1, 2)) }
