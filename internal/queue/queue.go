package queue

import "cmp"

// Entry is an item with its key.
type Entry[K cmp.Ordered] struct {
	Key  K
	Item int32
}

// Queue gives the entry with the least key first. The zero value is empty.
type Queue[K cmp.Ordered] struct {
	// Entries is a binary heap. A caller may read it, empty it, or give it room.
	Entries []Entry[K]
	// Places is nil, or has room for every item's place among the entries. Key and Set need it, and then no item is there twice.
	Places []int32
}

// Push adds an item.
func (q *Queue[K]) Push(key K, item int32) {
	q.Entries = append(q.Entries, Entry[K]{})
	q.rise(len(q.Entries)-1, Entry[K]{key, item})
}

// Pop removes the first entry.
func (q *Queue[K]) Pop() (key K, item int32) {
	top, last := q.Entries[0], q.Entries[len(q.Entries)-1]
	if q.Entries = q.Entries[:len(q.Entries)-1]; len(q.Entries) > 0 {
		q.sink(0, last)
	}
	return top.Key, top.Item
}

// Key returns that of an item in the queue.
func (q *Queue[K]) Key(item int32) K { return q.Entries[q.Places[item]].Key }

// Set changes it.
func (q *Queue[K]) Set(key K, item int32) {
	if at := int(q.Places[item]); key < q.Entries[at].Key {
		q.rise(at, Entry[K]{key, item})
	} else {
		q.sink(at, Entry[K]{key, item})
	}
}

func (q *Queue[K]) put(at int, e Entry[K]) {
	if q.Entries[at] = e; q.Places != nil {
		q.Places[e.Item] = int32(at)
	}
}

func (q *Queue[K]) rise(at int, e Entry[K]) {
	for heap := q.Entries; at > 0 && e.Key < heap[(at-1)/2].Key; at = (at - 1) / 2 {
		q.put(at, heap[(at-1)/2])
	}
	q.put(at, e)
}

func (q *Queue[K]) sink(at int, e Entry[K]) {
	heap := q.Entries
	for child := 2*at + 1; child < len(heap); child = 2*at + 1 {
		if child+1 < len(heap) && heap[child+1].Key < heap[child].Key {
			child++
		}
		if heap[child].Key >= e.Key {
			break
		}
		q.put(at, heap[child])
		at = child
	}
	q.put(at, e)
}
