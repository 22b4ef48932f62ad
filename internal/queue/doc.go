// Package queue is a priority queue of numbered items. Unlike container/heap it allocates nothing for an item,
// and compares without a call.
package queue
