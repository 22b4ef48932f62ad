package dense

import "syscall"

// yield offers the core to another thread, without the delay of a timed sleep.
func yield() { _, _, _ = syscall.RawSyscall(syscall.SYS_SCHED_YIELD, 0, 0, 0) }
