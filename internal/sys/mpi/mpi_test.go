//go:build !nompi

package mpi_test

import (
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/mpi"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/mpitest"
)

func TestAloneMPIStaysOff(t *testing.T) {
	if mpi.LaunchedRanks() > 0 {
		t.Skip("running under a launcher")
	}
	for name, value := range map[string]string{ // as in the shell of srun --pty
		"SLURM_JOB_ID": "9", "SLURM_NODELIST": "localhost", "SLURM_STEP_ID": "0", "SLURM_STEP_NUM_TASKS": "1", "SLURM_PROCID": "0",
	} {
		t.Setenv(name, value)
	}
	world, stop, err := mpi.Start()
	if err != nil {
		t.Fatal(err)
	}
	defer stop()
	if _, err := mpi.FromFortran(0); world.Size() != 1 || fault.CodeOf(err) != fault.MPI || !strings.Contains(err.Error(), "not been started") {
		t.Errorf("%d ranks, and adopting a communicator gave %v", world.Size(), err)
	}
}

func finish(c comm.Comm, transfers int, done []int) {
	for done = done[:0]; len(done) < transfers; {
		done = c.Wait(done)
	}
}

func failure(call func()) (err error) {
	defer fault.Recover(&err)
	call()
	return nil
}

func TestTransfers(t *testing.T) {
	t.Setenv("PSELINV_SYNCHRONOUS_SENDS", "1")
	mpitest.Run(t, 2, func(c comm.Comm) {
		var arena offheap.Arena
		defer arena.Free()
		out, in := offHeap(t, &arena, make([]byte, 8)), offHeap(t, &arena, make([]byte, 8))
		peer, done := 1-c.Rank(), make([]int, 2)

		if allocations := testing.AllocsPerRun(100, func() {
			c.Irecv(in, peer, 1, 0)
			c.Isend(out, peer, 1, 1)
			finish(c, 2, done)
		}); allocations > 0 {
			t.Errorf("%v allocations in a round", allocations)
		}

		c.Isend(out, peer, 2, 0)
		for range 20 {
			if time.Sleep(time.Millisecond); len(c.Poll(nil)) > 0 {
				t.Fatal("a synchronous send finished before its receive began")
			}
		}
		comm.Any(c, false)
		c.Irecv(in, peer, 2, 1)
		finish(c, 2, done)
	})
}

// duplicate returns a group of the same ranks that does not fail with c.
func duplicate(t *testing.T, c comm.Comm) comm.Comm {
	lent := c.Split(0, 0)
	defer lent.Free()
	copied, err := mpi.FromC(lent.(*mpi.Comm).Handle())
	if err != nil {
		t.Fatal(err)
	}
	return copied
}

func TestMPIConformsWithSynchronousSendsInPieces(t *testing.T) {
	t.Setenv("PSELINV_SYNCHRONOUS_SENDS", "1")
	mpitest.Run(t, 3, func(world comm.Comm) {
		checkCopiesOf(t, world, 1<<20+12345) // more than is staged at a time
		if world.Rank() == 1 {
			t.Setenv("PSELINV_MAX_MESSAGE_BYTES", "4099")
		}
		c := duplicate(t, world)
		defer c.Free()
		conform(t, c)
	})
}

// The last rank fails in its half, while the others wait in theirs, in the whole group, or for a transfer.
func TestAFailureReachesAllRanks(t *testing.T) {
	mpitest.Run(t, 4, func(world comm.Comm) {
		for _, mistake := range []struct {
			code  fault.Code
			words string
			call  func(c comm.Comm)
		}{
			{fault.MPI, "MPI reported", func(c comm.Comm) { c.Isend(nil, 2, 0, 0) }},
			{fault.Internal, "not from an arena", func(c comm.Comm) { c.Isend(make([]byte, 8), 0, 0, 0) }},
			{fault.Internal, "not from an arena", func(c comm.Comm) { c.Irecv(make([]byte, 8), 0, 0, 0) }},
			{fault.Internal, "no transfer in flight", func(c comm.Comm) { c.Wait(nil) }},
		} {
			var arena offheap.Arena
			c := duplicate(t, world)
			half := c.Split(c.Rank()/2, 0)
			buf := offHeap(t, &arena, make([]byte, 1<<20))
			comm.Any(world, false) // a slow rank would hear of the failure while it is still splitting
			err := failure([]func(){
				func() { c.Irecv(buf, 3, 0, 0); c.Wait(nil) },
				func() { comm.Any(c, false) },
				func() { half.Isend(buf, 1, 0, 0); half.Wait(nil) },
				func() { mistake.call(half) },
			}[c.Rank()])
			if fault.CodeOf(err) != mistake.code || !strings.Contains(err.Error(), mistake.words) || !strings.Contains(err.Error(), "rank 3") {
				t.Errorf("rank %d: want %q, got %v", c.Rank(), mistake.words, err)
			}
			if again := failure(func() { comm.Any(half, false) }); again != err {
				t.Errorf("rank %d: the next call gave %v", c.Rank(), again)
			}
			if arena.Free(); c.Rank()%2 == 0 && slices.Max(buf) != 0 { // an unfinished transfer's pages are still there
				t.Error("the buffer has changed")
			}
			c.Free()
			half.Free()
		}
		c := duplicate(t, world)
		comm.Any(world, false)
		err := failure(func() { c.Isend(nil, 4, 0, 0) })
		if fault.CodeOf(err) != fault.MPI {
			t.Errorf("failing on all ranks at once gave %v", err)
		}
	})
}

// Rank 0 hears of a failure while its message waits for rank 1, and goes on to its next call.
func TestACallAfterAFailureSpoilsNoMessageInFlight(t *testing.T) {
	mpitest.Run(t, 3, func(world comm.Comm) {
		c, message := duplicate(t, world), slices.Repeat([]byte{1}, 1<<18)
		defer c.Free()
		comm.Any(world, false)
		switch none := make([][]byte, 3); c.Rank() {
		case 0:
			first := failure(func() { c.Exchange([][]byte{nil, message, nil}, none) })
			if next := failure(func() { c.Bcast(make([]byte, len(message)), 0) }); next == nil {
				t.Errorf("the calls gave %v and %v", first, next)
			}
		case 1:
			time.Sleep(200 * time.Millisecond)
			got := make([]byte, len(message))
			if err := failure(func() { c.Exchange(none, [][]byte{got, nil, nil}) }); err == nil && !slices.Equal(got, message) {
				t.Error("a message arrived without an error, and was not the one sent")
			}
			_ = failure(func() { comm.Any(c, false) }) // which hears of the failure
		case 2:
			_ = failure(func() { c.Wait(nil) })
		}
		comm.Any(world, false)
	})
}

func TestMessageBeyondTwoGibibytes(t *testing.T) {
	const length = 1<<31 + 12345
	if os.Getenv("PSELINV_LARGE_TESTS") == "" {
		t.Skip("needs 4 GB: set PSELINV_LARGE_TESTS=1")
	}
	mpitest.Run(t, 2, func(c comm.Comm) {
		var arena offheap.Arena
		defer arena.Free()
		buf, err := offheap.Make[byte](&arena, length)
		if err != nil {
			t.Fatal(err)
		}
		marks := []int{0, 1<<30 - 1, 1 << 30, 1<<31 - 1, 1 << 31, length - 1}
		if c.Rank() == 0 {
			for i, at := range marks {
				buf[at] = byte(i + 1)
			}
			c.Isend(buf, 1, 0, 0)
		} else {
			c.Irecv(buf, 0, 0, 0)
		}
		finish(c, 1, nil)
		for i, at := range marks {
			if buf[at] != byte(i+1) {
				t.Errorf("byte %d is %d", at, buf[at])
			}
		}
	})
}
