package command_test

import (
	"encoding/json"
	"encoding/xml"
	"strings"
	"testing"
)

type forecast struct {
	report
	Threads          int
	PerRank          []map[string]float64 `json:"per_rank"`
	Predicted        map[string]float64   `json:"predicted_seconds"`
	Gigaflops        float64              `json:"gflop_per_second"`
	SuggestedGrid    [2]int               `json:"suggested_grid"`
	SuggestedSeconds float64              `json:"suggested_seconds"`
}

func (f folder) analyze(ranks int, line string) (r forecast) {
	f.Helper()
	check(json.Unmarshal([]byte(f.succeed(ranks, "analyze --json "+line).stdout), &r))
	return r
}

func TestAnalyzeForetellsInvert(t *testing.T) {
	f := newFolder(t)
	f.succeed(alone, "generate sheet 9 --orbitals 3 --cutoff 1.6 --k-point --shift 0.1+0.5i -o k.mtx")
	f.succeed(alone, "generate sheet 9 --orbitals 3 --cutoff 1.6 --shift 0.1+0.5i -o gamma.mtx")
	f.succeed(alone, "generate grid 20x20 -o flow.mtx")
	for _, line := range []string{"k.mtx", "gamma.mtx --grid 3x1 --max-width 9", "gamma.mtx --lu --tree flat --plain-layout", "flow.mtx --diagonal --ordering amd"} {
		want, got := f.report(3, "invert --threads 1 "+line), f.analyze(alone, "--ranks 3 "+line)
		if got.Ranks != 3 || got.Grid != want.Grid || got.Factorisation != want.Factorisation || got.FactorEntries != want.FactorEntries || got.Entries != want.Entries {
			t.Fatalf("%s: analyze says %+v, and invert %+v", line, got, want)
		}
		for rank, use := range want.PerRank {
			for _, key := range []string{"bytes_sent", "bytes_received", "messages_sent", "messages_received"} {
				if got.PerRank[rank][key] != float64(use[key]) || use[key] == 0 {
					t.Errorf("%s: rank %d has %s %d, foretold %g", line, rank, key, use[key], got.PerRank[rank][key])
				}
			}
		}
	}
}

func TestAnalyzeTakesAPatternAndAMachine(t *testing.T) {
	f := newFolder(t)
	f.write("P.mtx", "%%MatrixMarket matrix coordinate pattern general\n3 3 5\n1 1\n2 2\n3 3\n1 3\n3 1\n")
	if r := f.analyze(2, "P.mtx --grid 2x4 --threads 5"); r.Ranks != 8 || r.Threads != 5 || len(r.PerRank) != 8 || r.Factorisation != "LU" || r.Complex || r.Gigaflops <= 0 {
		t.Errorf("%+v", r)
	}
	if r := f.analyze(alone, "P.mtx --symmetric --complex"); r.Ranks != 1 || r.Factorisation != "LDLT" || !r.Complex {
		t.Errorf("%+v", r)
	}
	f.succeed(alone, "generate bulk 4 -o A.mtx")
	slow, fast := f.analyze(alone, "A.mtx --flop-rate 1"), f.analyze(alone, "A.mtx --flop-rate 10")
	if ratio := slow.Predicted["total"] / fast.Predicted["total"]; ratio < 9.99 || ratio > 10.01 {
		t.Errorf("ten times the flop rate is %g times as fast", ratio)
	}
	if r := f.analyze(alone, "A.mtx --grid 16x1 --flop-rate 19 --bandwidth 0.01"); r.SuggestedGrid != [2]int{4, 4} || r.SuggestedSeconds >= r.Predicted["total"] {
		t.Errorf("on a slow network, %v is suggested in place of 16x1", r.SuggestedGrid)
	}
}

func TestAnalyzeDraws(t *testing.T) {
	f := newFolder(t)
	f.succeed(alone, "generate grid 12x12 -o A<&.mtx")
	f.succeed(alone, "analyze A<&.mtx --ranks 6 --svg A.svg")
	type group struct {
		ID     string     `xml:"id,attr"`
		Rects  []struct{} `xml:"rect"`
		Groups []group    `xml:"g"`
	}
	var svg group
	check(xml.Unmarshal([]byte(f.read("A.svg")), &svg))
	if factor, traffic := svg.Groups[0].Groups[0], svg.Groups[1].Groups[0]; len(factor.Rects) < 5*144-4*12 || len(factor.Rects) >= 144*144 || len(traffic.Rects) != 6 {
		t.Errorf("%s has %d cells, and %s has %d", factor.ID, len(factor.Rects), traffic.ID, len(traffic.Rects))
	}
	if text := f.succeed(alone, "analyse A<&.mtx --ranks 6").stdout; !strings.Contains(text, "6 ranks with 1 thread, grid 2x3") {
		t.Errorf("the summary is\n%s", text)
	}
}

func TestBothSpellingsReportTheReleasedName(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	for _, name := range []string{"analyse", "analyze"} {
		if r := f.report(alone, name+" A.mtx --flop-rate 1"); r.Command != "analyse" || r.N != 3 {
			t.Errorf("%s: %+v", name, r)
		}
	}
}

func TestAnalyzeRefuses(t *testing.T) {
	f := newFolder(t)
	f.write("A.mtx", small)
	f.write("S.mtx", "%%MatrixMarket matrix coordinate pattern general\n2 2 2\n1 1\n2 1\n")
	f.refuse(alone, 2, "analyze A.mtx --ranks 0", "above 0")
	f.refuse(alone, 2, "analyze A.mtx --ranks 1000000", "at most 65536")
	f.refuse(alone, 2, "analyze A.mtx --ranks 5 --grid 2x2", "needs 4 ranks")
	f.refuse(alone, 2, "analyze A.mtx --flop-rate 19e9", "Gflop/s")
	f.refuse(alone, 2, "analyze A.mtx --latency 1.5e-6", "microseconds")
	f.refuse(alone, 1, "analyze A.mtx --symmetric", "not symmetric")
	f.refuse(alone, 1, "analyze A.mtx --svg A.mtx", "replace an input")
	f.refuse(2, 1, "analyze S.mtx --svg S.svg", "structurally singular")
	f.expectOnly("A.mtx", "S.mtx")
}
