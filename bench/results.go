package main

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"os"
	"slices"
)

// The contenders.
const (
	ours    = "pselinv"
	pexsi   = "pexsi"
	superlu = "superlu"
	mumps   = "mumps"
	lapack  = "lapack"
	blas    = "blas"
	counter = "count" // pselinv's analysis alone, for the flops
)

var titles = map[string]string{ours: "pselinv", pexsi: "PEXSI", superlu: "SuperLU_DIST", mumps: "MUMPS", lapack: "LAPACK", blas: "BLAS", counter: "pselinv's analysis"}

const (
	inverseTolerance = 1e-8 // relative to the largest entry
	densityTolerance = 1e-6 // absolute; occupations are at most 2
)

type layout struct{ Ranks, Threads int }

var oneCore = layout{1, 1}

func (l layout) flag() string { return fmt.Sprintf("%dx%d", l.Ranks, l.Threads) }

func (l layout) String() string {
	switch {
	case l == oneCore:
		return "1 core"
	case l.Threads == 1:
		return fmt.Sprintf("%d ranks", l.Ranks)
	case l.Ranks == 1:
		return fmt.Sprintf("%d threads", l.Threads)
	}
	return fmt.Sprintf("%d ranks × %d threads", l.Ranks, l.Threads)
}

// key names a run.
type key struct {
	Part, Matrix, Contender string
	Layout                  layout
}

func (k key) String() string {
	return fmt.Sprintf("%s on %s (%s), %s", titles[k.Contender], k.Matrix, k.Part, k.Layout)
}

// run is one launch of a program. A failed one has no figures.
type run struct {
	key
	Figures map[string]float64 `json:",omitempty"`
	Failure string             `json:",omitempty"`
}

func (r *run) fail(err error) { r.Figures, r.Failure = nil, err.Error() }

type problem struct {
	Part, Name    string
	Rows, Entries int
}

type results struct {
	Command, Date, Machine, Software string
	Minutes                          float64
	Layouts                          []layout
	Problems                         []problem
	Runs                             []*run
}

// find returns nil for a run that was not made.
func (r *results) find(k key) *run {
	if at := slices.IndexFunc(r.Runs, func(x *run) bool { return x.key == k }); at >= 0 {
		return r.Runs[at]
	}
	return nil
}

// figure returns NaN for what was not measured.
func (r *results) figure(k key, name string) float64 {
	if x := r.find(k); x != nil {
		if value, ok := x.Figures[name]; ok {
			return value
		}
	}
	return math.NaN()
}

func (r *results) problems(part string) []problem {
	return slices.DeleteFunc(slices.Clone(r.Problems), func(p problem) bool { return p.Part != part })
}

// layoutsOf returns the layouts on which a contender was launched in a part.
func (r *results) layoutsOf(part, contender string) (used []layout) {
	for _, x := range r.Runs {
		if x.Part == part && x.Contender == contender && !slices.Contains(used, x.Layout) {
			used = append(used, x.Layout)
		}
	}
	return used
}

// verdict is an error if pselinv failed or any answers disagree. A peer's own failure is only a result.
func (r *results) verdict() error {
	var faults []error
	for _, x := range r.Runs {
		switch {
		case x.Failure != "" && (x.Contender == ours || x.Contender == counter || x.Contender == lapack):
			faults = append(faults, fmt.Errorf("%s: %s", x.key, x.Failure))
		case x.Part == invertPart && x.Figures["difference"] > inverseTolerance,
			x.Part == densityPart && x.Contender == ours && x.Figures["difference"] > densityTolerance:
			faults = append(faults, fmt.Errorf("%s: the answers differ by %.1e", x.key, x.Figures["difference"]))
		}
	}
	return errors.Join(faults...)
}

func (r *results) save(path string) error {
	data, err := json.MarshalIndent(r, "", " ")
	if err != nil {
		return err
	}
	return os.WriteFile(path, data, 0o666)
}

func loadResults(path string) (*results, error) {
	data, err := os.ReadFile(path)
	if err != nil {
		return nil, err
	}
	var r results
	if json.Unmarshal(data, &r) != nil || len(r.Runs) == 0 || len(r.Layouts) == 0 || slices.Contains(r.Runs, nil) {
		return nil, fmt.Errorf("%s holds no benchmark results", path)
	}
	return &r, nil
}
