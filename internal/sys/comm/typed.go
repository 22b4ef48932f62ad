package comm

import "github.com/pselinv/pselinv/internal/sys/cast"

// Bytes returns the memory of s, whose elements hold no pointers.
func Bytes[E any](s []E) []byte { return cast.Slice[byte](s) }

// Sum adds values over the ranks, in place.
func Sum[T float64 | complex128](c Comm, values []T) { c.Allreduce(Bytes(values), SumFloat) }

// ReduceInt combines one integer over the ranks.
func ReduceInt(c Comm, value int64, op Op) int64 {
	buf := []int64{value}
	c.Allreduce(Bytes(buf), op)
	return buf[0]
}

// Any reports whether the condition holds on some rank.
func Any(c Comm, condition bool) bool {
	var flag int64
	if condition {
		flag = 1
	}
	return ReduceInt(c, flag, MaxInt) != 0
}

// Broadcast returns root's slice on every rank.
func Broadcast[E any](c Comm, s []E, root int) []E {
	length := []int64{int64(len(s))}
	c.Bcast(Bytes(length), root)
	if c.Rank() != root {
		s = make([]E, length[0])
	}
	c.Bcast(Bytes(s), root)
	return s
}

// Each returns every rank's value, in rank order.
func Each[E any](c Comm, mine E) []E {
	all := make([]E, c.Size())
	c.Allgather(Bytes([]E{mine}), Bytes(all))
	return all
}

// Deliver sends parts[r] to rank r. It returns what arrived in rank order; rank r's is all[starts[r]:starts[r+1]].
func Deliver[E any](c Comm, parts [][]E) (all []E, starts []int) {
	if c.Size() == 1 {
		return parts[0], []int{0, len(parts[0])}
	}
	lengths, incoming := make([]int64, c.Size()), make([]int64, c.Size())
	for r, part := range parts {
		lengths[r] = int64(len(part))
	}
	c.Alltoall(Bytes(lengths), Bytes(incoming))
	starts = make([]int, c.Size()+1)
	for r, length := range incoming {
		starts[r+1] = starts[r] + int(length)
	}
	all = make([]E, starts[c.Size()])
	send, recv := make([][]byte, c.Size()), make([][]byte, c.Size())
	for r := range parts {
		send[r], recv[r] = Bytes(parts[r]), Bytes(all[starts[r]:starts[r+1]])
	}
	c.Exchange(send, recv)
	return all, starts
}

// Gather joins the ranks' slices on root, in rank order. Other ranks get an empty slice.
func Gather[E any](c Comm, mine []E, root int) []E {
	parts := make([][]E, c.Size())
	parts[root] = mine
	all, _ := Deliver(c, parts)
	return all
}

// Join is Gather with the result on every rank.
func Join[E any](c Comm, mine []E) []E { return Broadcast(c, Gather(c, mine, 0), 0) }
