package solver

import (
	"github.com/pselinv/pselinv/internal/comm"
	"github.com/pselinv/pselinv/internal/fault"
)

// setting is something on which all ranks must agree.
type setting struct {
	name  string
	value int64
}

func flag(name string, value bool) setting {
	if value {
		return setting{name, 1}
	}
	return setting{name, 0}
}

// maxSettings gives every comparison one length, so that ranks in different calls still meet.
const maxSettings = 24

// agree returns an error on all ranks if one of them has one, or if they differ in a setting.
func agree(c comm.Comm, err error, settings ...setting) error {
	_, err = agreeAndVote(c, err, false, settings)
	return err
}

// agreeAndVote also reports whether any rank votes yes.
func agreeAndVote(c comm.Comm, err error, vote bool, settings []setting) (bool, error) {
	var extremes [2*maxSettings + 2]int64
	for i, s := range settings {
		extremes[2*i], extremes[2*i+1] = s.value, ^s.value
	}
	extremes[2*maxSettings], extremes[2*maxSettings+1] = flag("", err != nil).value, flag("", vote).value
	c.Allreduce(comm.Bytes(extremes[:]), comm.MaxInt)
	vote = extremes[2*maxSettings+1] != 0
	if extremes[2*maxSettings] != 0 {
		return vote, comm.Agree(c, err)
	}
	for i, s := range settings {
		if extremes[2*i] != ^extremes[2*i+1] {
			return vote, fault.New(fault.Mismatch, "the ranks disagree about %s", s.name)
		}
	}
	return vote, nil
}

type call int64

const (
	analyseCall call = iota
	toleranceCall
	computeCall
	factorCall
	invertCall
	getCall
	traceCall
	logDetCall
	inertiaCall
	solveCall
	importCall
)

// agree opens every collective call. A plan that one rank has released is released on all.
func (p *Plan) agree(which call, err error, settings ...setting) error {
	released, err := agreeAndVote(p.c, err, p.memory == nil, append([]setting{{"which call to make", int64(which)}}, settings...))
	if released {
		p.Release()
	}
	return err
}
