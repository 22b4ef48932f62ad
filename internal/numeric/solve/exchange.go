package solve

import (
	"math"

	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sys/comm"
)

const (
	// All ranks take exchanges and their branches in one order, so messages match without tags of their own.
	tag = 0
	// sending is the id of all sends; a receive has the number of its branch.
	sending = math.MaxInt32
)

// reduce sums each branch's rows on their owner, and leaves zeros elsewhere.
func (r run[T]) reduce(branches []branch) {
	room := r.Scratch
	for i, b := range branches {
		entries := len(r.rowsOf(b.node).Data)
		for _, child := range b.children {
			r.receive(room.Part(0, entries), child, i)
			room = room.From(entries)
		}
	}
	room = r.Scratch
	for i, b := range branches {
		r.await(&r.awaited[i])
		rows := r.rowsOf(b.node).Array
		for range b.children {
			dense.Accumulate(rows, room.Part(0, len(rows.Data)))
			room = room.From(len(rows.Data))
		}
		if b.parent >= 0 {
			r.send(rows, b.parent)
		}
	}
	r.await(&r.inFlight)
	r.forget(branches)
}

// broadcast copies each branch's rows from their owner.
func (r run[T]) broadcast(branches []branch) {
	for i, b := range branches {
		if b.parent >= 0 {
			r.receive(r.rowsOf(b.node).Array, b.parent, i)
		}
	}
	for i, b := range branches {
		r.await(&r.awaited[i])
		for _, child := range b.children {
			r.send(r.rowsOf(b.node).Array, child)
		}
	}
	r.await(&r.inFlight)
}

// forget zeroes each branch's rows, except on their owner.
func (r run[T]) forget(branches []branch) {
	for _, b := range branches {
		if b.parent >= 0 {
			dense.Zero(r.rowsOf(b.node))
		}
	}
}

func (r run[T]) receive(rows dense.Array[T], from int32, branch int) {
	for plane := range rows.Planes() {
		r.awaited[branch]++
		r.c.Irecv(comm.Bytes(rows.Plane(plane)), int(from), tag, branch)
	}
}

func (r run[T]) send(rows dense.Array[T], to int32) {
	for plane := range rows.Planes() {
		r.inFlight++
		r.c.Isend(comm.Bytes(rows.Plane(plane)), int(to), tag, sending)
	}
}

// await returns when one of the counts of unfinished transfers is zero.
func (p *Plan) await(count *int) {
	for *count > 0 {
		p.finished = p.c.Wait(p.finished[:0])
		for _, id := range p.finished {
			if id == sending {
				p.inFlight--
			} else {
				p.awaited[id]--
			}
		}
	}
}
