package matfile

import (
	"fmt"
	"maps"
	"math"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/pselinv/pselinv/internal/sys/comm"
	"github.com/pselinv/pselinv/internal/sys/fault"
	"github.com/pselinv/pselinv/internal/sys/offheap"
	"github.com/pselinv/pselinv/internal/testkit/local"
)

// randomMarket returns a file with duplicates in random order, and the matrix that it stands for.
func randomMarket(n, entries int, symmetry Symmetry) (string, cells) {
	random, want := rand.New(rand.NewPCG(uint64(n), uint64(entries))), cells{}
	text := fmt.Appendf(nil, "%%%%MatrixMarket matrix coordinate complex %s\r\n%d %[2]d %d\r\n", symmetry, n, entries)
	for range entries {
		i, j := random.IntN(n)+1, random.IntN(n)+1
		v := complex(math.Ldexp(random.NormFloat64(), random.IntN(2000)-1000), random.NormFloat64())
		if symmetry == Hermitian {
			if i, j = max(i, j), min(i, j); i == j {
				v = complex(real(v), 0)
			} else {
				want[[2]int{j, i}] += complex(real(v), -imag(v))
			}
		}
		want[[2]int{i, j}] += v
		text = fmt.Appendf(text, "%d %d %v %v\r\n", i, j, real(v), imag(v))
	}
	return string(text), want
}

func TestRanksShareTheMatrixAndWriteItBackExactly(t *testing.T) {
	for k, c := range []struct {
		n, entries, ranks int
		symmetry          Symmetry
		name              string
	}{
		{1, 3, 4, General, "x.mtx"}, {5, 30, 7, Hermitian, "x.mtx.gz"}, {40, 900, 6, Hermitian, "x.mtx"},
		{2000, 150000, 2, General, "x.mtx"}, // several rounds each way
		{40, 20, 3, General, "x.npz"}, {2000, 70000, 1, General, "x.NPZ.gz"}, {40, 900, 3, General, "x.csv.gz"},
	} {
		text, want := randomMarket(c.n, c.entries, c.symmetry)
		path, transposed := filepath.Join(t.TempDir(), c.name), k%2 == 1
		local.Run(c.ranks, uint64(k), func(world comm.Comm) {
			var arena offheap.Arena
			defer arena.Free()
			m := must(Read[complex128](must(open(world, inMemory(text), Options{Threads: 2})), &arena))
			if m.Entries != int64(len(want)) {
				t.Errorf("case %d: rank %d has %d rows of %d entries", k, world.Rank(), m.Count(), m.Entries)
			}
			check(Save(world, created(world, path), Style{Name: path, Transposed: transposed, Threads: 3}, &m.Rows, m.Values))
		})
		got := must(loadText(string(must(os.ReadFile(path)))))
		if transposed {
			flipped := cells{}
			for at, v := range want {
				flipped[[2]int{at[1], at[0]}] = v
			}
			want = flipped
		}
		if !maps.Equal(got.cells, want) || got.Stored != int64(len(want)) {
			t.Errorf("case %d: the written matrix differs", k)
		}
	}
}

func TestEveryRankGetsTheError(t *testing.T) {
	const lines = longestLine/len("1 1 1.0000000000000000e+00\r\n") + 1000
	late := fmt.Sprintf("%s9 9 %d\n%s9 9 x\n", banner, lines+1, strings.Repeat("1 1 1.0000000000000000e+00\r\n", lines))
	for data, want := range map[string]string{
		"nonsense": "line 1:", late: fmt.Sprintf("line %d:", lines+3),
		"%%MatrixMarket matrix coordinate real symmetric\n9 9 2\n9 8 1\n8 9 1\n": "line 4:",
	} {
		local.Run(3, 1, func(c comm.Comm) {
			if _, err := loadSource(c, inMemory(data), Options{Threads: 2}); err == nil || !strings.Contains(err.Error(), want) {
				t.Errorf("rank %d: %v, want %s", c.Rank(), err, want)
			}
		})
	}
}

func TestTooLittleMemoryOnOneRank(t *testing.T) {
	local.Run(3, 1, func(c comm.Comm) {
		var arena offheap.Arena
		defer arena.Free()
		if c.Rank() == 2 {
			arena.Limit = 1
		}
		if _, err := Read[float64](must(open(c, inMemory(realMarket), Options{})), &arena); fault.CodeOf(err) != fault.Memory {
			t.Errorf("rank %d: %v", c.Rank(), err)
		}
	})
}

func BenchmarkReadMatrixMarket(b *testing.B) {
	text, _ := randomMarket(5000, 500000, General)
	text = strings.ReplaceAll(text, "\r", "")
	b.SetBytes(int64(len(text)))
	for b.Loop() {
		var arena offheap.Arena
		must(Read[complex128](must(open(comm.Self(), inMemory(text), Options{})), &arena))
		arena.Free()
	}
}
