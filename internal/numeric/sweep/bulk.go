package sweep

import (
	"github.com/pselinv/pselinv/internal/dense"
	"github.com/pselinv/pselinv/internal/sparse"
)

// worthThreads reports whether moving so many entries takes longer than waking the threads.
func worthThreads(ws *dense.Workspace, entries int) bool { return ws.Threads() > 1 && entries >= 1<<15 }

func share[T sparse.Scalar](a dense.Array[T], worker, workers int) dense.Array[T] {
	first := len(a.Data) * worker / workers
	return a.Part(first, len(a.Data)*(worker+1)/workers-first)
}

// Clear sets a = 0, on all threads.
func Clear[T sparse.Scalar](ws *dense.Workspace, a dense.Array[T]) {
	if !worthThreads(ws, len(a.Data)) {
		a.Clear()
		return
	}
	ws.Run(func(worker int) { share(a, worker, ws.Threads()).Clear() })
}

// Copy sets dst = src, which have one length, on all threads.
func Copy[T sparse.Scalar](ws *dense.Workspace, dst, src dense.Array[T]) {
	if !worthThreads(ws, len(src.Data)) {
		dst.Set(src)
		return
	}
	ws.Run(func(worker int) { share(dst, worker, ws.Threads()).Set(share(src, worker, ws.Threads())) })
}
