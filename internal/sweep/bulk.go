package sweep

import "github.com/pselinv/pselinv/internal/dense"

// worthThreads reports whether moving so many entries takes longer than waking the threads.
func worthThreads(ws *dense.Workspace, entries int) bool { return ws.Threads() > 1 && entries >= 1<<15 }

func share[T any](s []T, lane, lanes int) []T { return s[len(s)*lane/lanes : len(s)*(lane+1)/lanes] }

// Clear is clear, on all threads.
func Clear[T any](ws *dense.Workspace, s []T) {
	if !worthThreads(ws, len(s)) {
		clear(s)
		return
	}
	ws.Run(func(lane int) { clear(share(s, lane, ws.Threads())) })
}

// Copy is copy for slices of one length, on all threads.
func Copy[T any](ws *dense.Workspace, dst, src []T) {
	if !worthThreads(ws, len(src)) {
		copy(dst, src)
		return
	}
	ws.Run(func(lane int) { copy(share(dst, lane, ws.Threads()), share(src, lane, ws.Threads())) })
}
