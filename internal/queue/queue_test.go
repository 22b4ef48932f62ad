package queue

import (
	"maps"
	"math/rand/v2"
	"slices"
	"testing"
)

func TestQueueAgreesWithAMap(t *testing.T) {
	const items = 50
	r, q, keys := rand.New(rand.NewPCG(1, 2)), Queue[int]{Places: make([]int32, items)}, map[int32]int{}
	for range 5000 {
		item, key := r.Int32N(items), r.IntN(30)
		switch old, queued := keys[item]; {
		case !queued:
			q.Push(key, item)
		case q.Key(item) != old:
			t.Fatalf("item %d has the key %d, want %d", item, q.Key(item), old)
		default:
			q.Set(key, item)
		}
		for keys[item] = key; len(keys) > 0 && r.IntN(3) == 0; delete(keys, item) {
			least := slices.Min(slices.Collect(maps.Values(keys)))
			if key, item = q.Pop(); key != least || keys[item] != least || len(q.Entries) != len(keys)-1 {
				t.Fatalf("popped item %d with the key %d, of %v", item, key, keys)
			}
		}
	}
}
