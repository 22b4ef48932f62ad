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
	var extremes [2*maxSettings + 1]int64
	for i, s := range settings {
		extremes[2*i], extremes[2*i+1] = s.value, ^s.value
	}
	extremes[2*maxSettings] = flag("", err != nil).value
	c.Allreduce(comm.Bytes(extremes[:]), comm.MaxInt)
	if extremes[2*maxSettings] != 0 {
		return comm.Agree(c, err)
	}
	for i, s := range settings {
		if extremes[2*i] != ^extremes[2*i+1] {
			return fault.New(fault.Mismatch, "the ranks disagree about %s", s.name)
		}
	}
	return nil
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
)

// agree opens every collective call.
func (p *Plan) agree(which call, err error, settings ...setting) error {
	return agree(p.c, err, append([]setting{
		{"which call to make", int64(which)},
		flag("whether the plan has been released", p.memory == nil),
	}, settings...)...)
}
