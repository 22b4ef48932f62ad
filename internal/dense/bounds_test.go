package dense

import (
	"os"
	"testing"
	"unsafe"

	"golang.org/x/sys/unix"

	"github.com/pselinv/pselinv/internal/sparse"
)

// fenced returns a copy of x that lies against a page which faults when touched, at one end or the other.
func fenced[T sparse.Scalar](t trial, x []T) []T {
	page, size := os.Getpagesize(), kindOf[T]().bytes(len(x))
	memory, err := unix.Mmap(-1, 0, roundUp(size, page)+2*page, unix.PROT_NONE, unix.MAP_ANON|unix.MAP_PRIVATE)
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = unix.Munmap(memory) })
	open := memory[page : len(memory)-page]
	if err := unix.Mprotect(open, unix.PROT_READ|unix.PROT_WRITE); err != nil {
		t.Fatal(err)
	}
	at := t.IntN(2) * (len(open) - size)
	out := unsafe.Slice((*T)(unsafe.Pointer(&open[at])), len(x))
	copy(out, x)
	return out
}

func TestKernelsStayInsideTheirOperands(t *testing.T) {
	onEveryBackend(t, []int{1}, testFences[float64], testFences[complex128])
}

// testFences expects the same results from operands between fences as from ordinary ones.
func testFences[T sparse.Scalar](t trial) {
	for range 40 {
		size, width := 1+t.IntN(90), 1+t.IntN(70)
		g, length := staircase{size, 1 + t.IntN(60), 1 + t.IntN(20), false}.build(t.Rand)
		var ordinary, guarded [][]T
		for _, n := range []int{length, size * width, size * width, size * width, width * width} {
			x := randomSlice[T](t.Rand, n)
			ordinary, guarded = append(ordinary, x), append(guarded, fenced(t, x))
		}
		for _, data := range [][][]T{ordinary, guarded} {
			left, right, out := Packed(data[1], size, width), Packed(data[2], size, width), Packed(data[3], size, width)
			block := Packed(data[4], width, width)
			Invert(t.ws, block)
			Mul(t.ws, Set, out, left, false, block, false)
			Mul(t.ws, Add, out, right, false, block, true)
			Update(t.ws, Plain(data[0]), g, left, right)
			Project(t.ws, Plain(data[0]), g, left, right, out, out)
			Mul(t.ws, Subtract, block, left, true, out, false)
		}
		for i := range ordinary {
			expectClose(t, "fenced", guarded[i], ordinary[i], 1e-12*Largest(ordinary[i]))
		}
	}
}
