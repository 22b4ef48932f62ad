// Package workers runs tasks on a few goroutines.
//
// Tasks go in, and may add more; nothing comes out but what they write. The order in which they run is not fixed,
// so each writes to places of its own.
package workers
