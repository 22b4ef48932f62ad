package density

import (
	"math"

	"github.com/pselinv/pselinv/internal/sparse"
	"github.com/pselinv/pselinv/internal/sys/cast"
	"github.com/pselinv/pselinv/internal/sys/offheap"
)

// half is the slots that determine a Hermitian matrix on this rank: all but those before the diagonal whose mirror
// image is here too. Inverses are kept and summed on it, which saves up to half of their memory and needs no message.
type half struct {
	*sparse.Rows
	length int
	image  []int32 // of each slot: 0 if it is in the half, or else the place of its mirror image in that one's line, from 1
}

// link is a slot beyond the diagonal, by its local line and its place there, from 1.
type link struct{ line, place int32 }

// newHalf takes lines in any order, with duplicates and with mirror images missing. scratch has an element for each slot.
func newHalf(arena *offheap.Arena, rows *sparse.Rows, scratch []complex128) (*half, error) {
	temporary := offheap.Arena{Parent: arena}
	defer temporary.Free()
	lines := rows.Count()
	next, err := offheap.Make[int](&temporary, lines+1)
	if err != nil {
		return nil, err
	}
	places, err := offheap.Make[int32](&temporary, lines)
	if err != nil {
		return nil, err
	}
	h := &half{Rows: rows, length: len(rows.Index)}
	if h.image, err = offheap.Make[int32](arena, h.length); err != nil {
		return nil, err
	}

	// Sort the links by the line that they point to.
	links := cast.Slice[link](scratch)
	h.eachLink(func(to int, _ link) { next[to+1]++ })
	for line := range lines {
		next[line+1] += next[line]
	}
	h.eachLink(func(to int, from link) {
		links[next[to]] = from
		next[to]++
	})
	for line, first := 0, 0; line < lines; line, first = line+1, next[line] {
		for _, l := range links[first:next[line]] {
			places[l.line] = l.place
		}
		for e, index := range rows.Line(line) {
			if other := int(index) - rows.First; uint(other) < uint(line) && places[other] > 0 {
				h.image[int(rows.Start[line])+e] = places[other]
				h.length--
			}
		}
		for _, l := range links[first:next[line]] {
			places[l.line] = 0
		}
	}
	return h, nil
}

func (h *half) eachLink(visit func(to int, from link)) {
	for line := range h.Count() {
		for e, index := range h.Line(line) {
			if to := int(index) - h.First; to > line && to < h.Count() && e < math.MaxInt32 {
				visit(to, link{int32(line), int32(e + 1)})
			}
		}
	}
}

// mirror returns the mirror image of a slot that is not in the half.
func (h *half) mirror(slot int) int {
	return int(h.Start[int(h.Index[slot])-h.First]) + int(h.image[slot]) - 1
}

// fold copies the half's part of all slots' values to folded, which may start where they do.
func (h *half) fold(folded, values []complex128) {
	at := 0
	for slot, value := range values[:len(h.image)] {
		if h.image[slot] == 0 {
			folded[at] = value
			at++
		}
	}
}

// symmetrise gives each slot and its mirror image their mean.
func (h *half) symmetrise(values []complex128) {
	for slot, image := range h.image {
		if image != 0 {
			values[h.mirror(slot)] = (values[h.mirror(slot)] + values[slot]) / 2
		}
	}
	for slot, image := range h.image {
		if image != 0 {
			values[slot] = values[h.mirror(slot)]
		}
	}
}

// unfold makes a Hermitian matrix from its half, which it has at its start. A value is width real numbers.
func (h *half) unfold(matrix []float64, width int) {
	for slot, at := len(h.image)-1, h.length-1; at >= 0; slot-- {
		if h.image[slot] == 0 {
			matrix[slot*width+width-1] = matrix[at*width+width-1]
			matrix[slot*width] = matrix[at*width]
			at--
		}
	}
	for slot, image := range h.image {
		if image != 0 {
			from := h.mirror(slot) * width
			if matrix[slot*width] = matrix[from]; width == 2 {
				matrix[2*slot+1] = -matrix[from+1]
			}
		}
	}
}
