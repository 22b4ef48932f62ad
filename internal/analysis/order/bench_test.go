package order

import (
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"strconv"
	"strings"
	"syscall"
	"testing"

	"github.com/pselinv/pselinv/internal/analysis/adjacency"
	"github.com/pselinv/pselinv/internal/generate"
	"github.com/pselinv/pselinv/internal/testkit/graphtest"
)

// BenchmarkFill times the search on the graphs of the benchmark matrices, and reports the cost of the order that it finds.
func BenchmarkFill(b *testing.B) {
	upwind := graphtest.Must(generate.Grid{Cells: []int{300, 300}, Upwind: 0.2}.Matrix())(b)
	rows := upwind.Pattern(0, upwind.N)
	mesh, network := graphtest.Must(generate.Mesh(450))(b), graphtest.Must(generate.Network(20_000))(b)
	var owner []int
	for i := range rows.N {
		for range rows.Line(i) {
			owner = append(owner, i)
		}
	}
	for _, c := range []struct {
		name string
		g    Graph
	}{
		{"chain", atomGraph(b, generate.Chain(300))},
		{"sheet", atomGraph(b, generate.Sheet(32, 32))},
		{"bulk", atomGraph(b, generate.Bulk(8))},
		{"flow2d", gridGraph(b, 500, 500)},
		{"flow3d", gridGraph(b, 48, 48, 48)},
		{"mesh", fromRows(mesh.Pattern(0, mesh.N), 1)},
		{"network", fromRows(network.Pattern(0, network.N), 1)},
		{"upwind2d", undirected(rows.N, len(owner), func(k int) (int, int) { return owner[k], int(rows.Index[k]) })},
	} {
		b.Run(c.name, func(b *testing.B) {
			var sequence []int32
			before := processSeconds(b)
			for b.Loop() {
				sequence = graphtest.Must(Fill(c.g, Metis, usual))(b)
			}
			b.ReportMetric((processSeconds(b)-before)/float64(b.N), "cpu-s/op")
			b.ReportMetric(Cost(c.g, sequence)/1e9, "Gproducts")
		})
		b.Run(c.name+"/METIS_NodeND", func(b *testing.B) {
			sequence, seconds := nodeND(b, c.g)
			b.ReportMetric(seconds, "cpu-s/op")
			b.ReportMetric(Cost(c.g, sequence)/1e9, "Gproducts")
		})
	}
}

// nodeND returns METIS's order at its defaults, and the time of that call alone, through the program ndmetis.
func nodeND(b *testing.B, g Graph) (sequence []int32, seconds float64) {
	program, err := exec.LookPath("ndmetis")
	if err != nil {
		b.Skip(err)
	}
	text := fmt.Appendln(nil, g.Size(), len(g.Index)/2, "010")
	for v := range int32(g.Size()) {
		text = fmt.Append(text, g.Weight[v])
		for _, u := range g.Neighbours(v) {
			text = fmt.Append(text, " ", u+1)
		}
		text = append(text, '\n')
	}
	path := filepath.Join(b.TempDir(), "graph")
	if err := os.WriteFile(path, text, 0o600); err != nil {
		b.Fatal(err)
	}
	_, timing, _ := strings.Cut(string(graphtest.Must(exec.Command(program, path).Output())(b)), "Ordering:")
	graphtest.Must(fmt.Sscan(timing, &seconds))(b)
	var places []int32
	for word := range strings.FieldsSeq(string(graphtest.Must(os.ReadFile(path + ".iperm"))(b))) {
		places = append(places, int32(graphtest.Must(strconv.Atoi(word))(b)))
	}
	return adjacency.Inverse(nil, places), seconds
}

func processSeconds(b *testing.B) float64 {
	var usage syscall.Rusage
	if err := syscall.Getrusage(syscall.RUSAGE_SELF, &usage); err != nil {
		b.Fatal(err)
	}
	return float64(usage.Utime.Nano()+usage.Stime.Nano()) / 1e9
}
