//go:build !nompi

package mpi

import "github.com/pselinv/pselinv/internal/sys/offheap"

const (
	// All parts are cut into pieces of this length, since neither end knows whether the other has to stage its own.
	exchangePiece = stagingBytes / 2
	// The steps in flight are bounded.
	exchangeWindow = 256
)

// batch is the consecutive steps of an exchange that are in flight together.
type batch struct {
	*Comm
	steps, staged int
	arrivals      []arrival
}

// arrival is a piece that is being received into the staging buffer.
type arrival struct{ staged, destination []byte }

// Exchange implements comm.Comm. An arena's memory goes to MPI as it is, and any other through the staging buffer.
//
// Step (d, k) sends the k-th piece to the rank d places up, and receives the k-th from the rank d places down, which
// spreads the load. All ranks take the steps in the same order, so the earliest unfinished one has been posted at both
// ends, wherever each rank ends its batches.
func (c *Comm) Exchange(send, recv [][]byte) {
	copy(recv[c.rank], send[c.rank])
	b := batch{Comm: c}
	for distance := 1; distance < c.size; distance++ {
		from, to := (c.rank+c.size-distance)%c.size, (c.rank+distance)%c.size
		for in, out := recv[from], send[to]; len(in) > 0 || len(out) > 0; {
			inBytes, outBytes := min(len(in), exchangePiece), min(len(out), exchangePiece)
			b.step(in[:inBytes], from, out[:outBytes], to)
			in, out = in[inBytes:], out[outBytes:]
		}
	}
	b.finish()
}

func (b *batch) step(in []byte, from int, out []byte, to int) {
	inStaged, outStaged := bytesToStage(in), bytesToStage(out)
	if b.steps == exchangeWindow || b.staged+inStaged+outStaged > len(b.staging()) {
		b.finish()
	}
	if inStaged > 0 {
		staged := b.reserve(inStaged)
		b.arrivals, in = append(b.arrivals, arrival{staged, in}), staged
	}
	b.post(receiving, in, from)
	if outStaged > 0 {
		staged := b.reserve(outStaged)
		copy(staged, out)
		out = staged
	}
	b.post(sending, out, to)
	b.steps++
}

func bytesToStage(buf []byte) int {
	if offheap.Holds(buf) {
		return 0
	}
	return len(buf)
}

func (b *batch) reserve(bytes int) []byte {
	b.staged += bytes
	return b.staging()[b.staged-bytes : b.staged]
}

func (b *batch) finish() {
	if b.steps > 0 {
		b.drain()
	}
	for _, a := range b.arrivals {
		copy(a.destination, a.staged)
	}
	b.steps, b.staged, b.arrivals = 0, 0, b.arrivals[:0]
}
