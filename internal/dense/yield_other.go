//go:build !linux

package dense

import "runtime"

func yield() { runtime.Gosched() }
