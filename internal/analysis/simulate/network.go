package simulate

import "github.com/pselinv/pselinv/internal/analysis/schedule"

// port is a rank's end of the network. It sends one message at a time, and receives one.
type port struct {
	sendsUntil, receivesUntil float64
	sends, receives           completions
	unmatched                 mailbox // the transfers to this rank of which one end has started
}

// transfer starts one end of a message. Its bytes flow once both ends have started, as in MPI's protocol for long messages.
func (s *sweep) transfer(r *rank, task schedule.Task) {
	op := r.runner.Op(task)
	bytes := int64(op.Length(false)) * s.size
	sending, from, to := op.Kind == schedule.Send, r, &s.ranks[op.Peer]
	if sending {
		r.BytesSent += bytes
		r.MessagesSent++
	} else {
		r.BytesReceived += bytes
		r.MessagesReceived++
		from, to = to, from
	}
	other, found := to.unmatched.match(end{task: task, time: r.now, from: from.number, tag: uint16(r.runner.Tag(task)), sending: sending})
	if !found {
		return
	}
	send, receive := task, other.task
	if !sending {
		send, receive = receive, send
	}
	start, duration := max(r.now, other.time, from.sendsUntil), float64(bytes)/s.machine.Bandwidth
	from.sendsUntil = start + duration
	to.receivesUntil = max(to.receivesUntil, start+s.machine.Latency) + duration
	s.complete(from, &from.sends, completion{from.sendsUntil, send})
	s.complete(to, &to.receives, completion{to.receivesUntil, receive})
}

// end is a send or a receive that waits for its partner.
type end struct {
	task    schedule.Task
	time    float64
	from    int32
	next    int32 // in its bucket or among the free ones, counted from 1
	tag     uint16
	sending bool
}

// mailbox is a hash table that keeps ends of equal sender and tag in the order of their arrival.
type mailbox struct {
	ends    []end
	free    int32
	buckets [256]int32
}

// match takes out the oldest partner of an end, or else keeps the end.
func (m *mailbox) match(e end) (partner end, found bool) {
	link := &m.buckets[(uint32(e.from)<<16^uint32(e.tag))*0x9e3779b1>>24]
	for ; *link != 0; link = &m.ends[*link-1].next {
		if other := &m.ends[*link-1]; other.from == e.from && other.tag == e.tag && other.sending != e.sending {
			partner = *other
			m.free, other.next, *link = *link, m.free, other.next
			return partner, true
		}
	}
	if m.free == 0 {
		*link = int32(len(m.ends) + 1)
		m.ends = append(m.ends, e)
	} else {
		*link = m.free
		m.free, m.ends[*link-1] = m.ends[*link-1].next, e
	}
	return end{}, false
}

// completion is the time at which a transfer is over.
type completion struct {
	time float64
	task schedule.Task
}

// completions holds them by rising time.
type completions struct {
	list  []completion
	first int
}

func (q *completions) add(c completion) {
	if q.first > len(q.list)/2 {
		q.list, q.first = append(q.list[:0], q.list[q.first:]...), 0
	}
	q.list = append(q.list, c)
}

func (q *completions) earliest() float64 {
	if q.first == len(q.list) {
		return never
	}
	return q.list[q.first].time
}

func (q *completions) take() schedule.Task {
	q.first++
	return q.list[q.first-1].task
}
