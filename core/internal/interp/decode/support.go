package decode

import (
	"math"
	"slices"

	"lacunary/core/internal/interp/geometric"
	"lacunary/core/internal/num/dense"
	"lacunary/core/internal/poly/sparse"
)

// A Prediction is a set of nodes that may hold all those of a sequence. If so, it saves half of the
// probes, since the weights take one value a node and the recurrence two.
type Prediction struct {
	// Size bounds the number of nodes.
	Size float64
	// Logs lists their logarithms. It is called only if a sequence gets as long as Size.
	Logs func() []uint64

	cached *support // for all outputs
}

// length returns the number of values that test the prediction.
func (p *Prediction) length() int { return int(min(p.Size, unlimited)) + confirmations }

func (p *Prediction) support(g *geometric.Group) *support {
	if p.cached == nil {
		p.cached = supportOfLogs(g, p.Logs())
	}
	return p.cached
}

// A supportDecoder finds all nodes of a sequence. It goes through three stages:
//
//  1. The recurrence of the values modulo q races the predictions.
//  2. If none of them holds, the recurrence's roots are the visible nodes.
//  3. Modulo q^K there may be hidden nodes too. They belong to coefficients that are multiples of q,
//     or to terms that share a node and cancel modulo q. Left out, they would spoil all weights.
type supportDecoder struct {
	*sequence
	round       *Round
	predictions []*Prediction // those that are not yet refuted
	visible     *recurrence
	hidden      *recurrence // while one is being followed
	support     *support    // nil in the first two stages
	finished    bool
}

func newSupportDecoder(round *Round, known *sparse.Terms) *supportDecoder {
	s := newSequence(round.Progression, known)
	return &supportDecoder{sequence: s, round: round, predictions: round.Predictions, visible: newRecurrence(round, s)}
}

// Advance implements Decoder.
func (d *supportDecoder) Advance() (wanted int, err error) {
	for !d.finished && wanted == 0 && err == nil {
		switch {
		case len(d.predictions) > 0:
			wanted, err = d.testPrediction()
		case d.support == nil:
			wanted, err = d.findVisible()
		case d.hidden == nil:
			d.lookForHidden()
		default:
			wanted, err = d.findHidden()
		}
	}
	return wanted, err
}

// testPrediction tests the next prediction, unless the recurrence is confirmed first.
func (d *supportDecoder) testPrediction() (wanted int, err error) {
	prediction := d.predictions[0]
	wanted, err = d.visible.follow(d.count, prediction.length())
	if wanted > 0 || err != nil {
		return wanted, err
	}
	if d.visible.confirmed() {
		d.predictions = nil
		return 0, nil
	}
	candidate := prediction.support(d.Group)
	if d.explainedBy(candidate) {
		d.support = candidate
		d.finished = true
		return 0, nil
	}
	d.predictions = d.predictions[1:]
	if len(d.predictions) == 0 {
		return 0, ErrMispredicted
	}
	return 0, nil
}

// findVisible finds the nodes that show modulo q.
func (d *supportDecoder) findVisible() (wanted int, err error) {
	wanted, err = d.visible.follow(d.count, math.MaxInt)
	if wanted > 0 || err != nil {
		return wanted, err
	}
	if d.K == 1 && d.Shift == nil {
		d.support, err = d.visible.support()
		d.finished = err == nil
		return 0, err
	}
	logs, err := d.visible.nodeLogs()
	if err != nil {
		return 0, err
	}
	if d.Shift != nil {
		// The subsequences have the squares for their nodes, and two nodes may have the same square.
		d.Logs.AddVec(logs, logs, logs)
		logs = sortedSet(logs)
	}
	d.support = supportOfLogs(d.Group, logs)
	d.finished = d.K == 1
	return 0, nil
}

// lookForHidden finishes if the support explains every digit. Otherwise it starts a recurrence on the
// lowest digit of the residuals that is not zero, in which hidden nodes show modulo q.
func (d *supportDecoder) lookForHidden() {
	at, found := d.findResidual(d.support)
	if !found {
		d.finished = true
		return
	}
	d.hidden = &recurrence{
		Recurrence:  dense.NewRecurrence(d.Ring),
		round:       d.round,
		known:       d.known.Len(),
		omitted:     d.support.len(),
		firstLength: max(leastLength, d.countResiduals(d.support)),
		series: func(lo, hi int) []uint64 {
			return d.residuals(d.support, at.subsequence, lo, hi).Digit(at.digit)
		},
	}
}

// findHidden adds the nodes of that recurrence to the support.
func (d *supportDecoder) findHidden() (wanted int, err error) {
	residuals, err := d.hidden.follow(d.countResiduals(d.support), math.MaxInt)
	if err != nil {
		return 0, err
	}
	if residuals > 0 {
		return (d.support.len() + residuals) * d.Subsequences(), nil
	}
	logs, err := d.hidden.nodeLogs()
	if err != nil {
		return 0, err
	}
	all := slices.Concat(d.support.logs, logs)
	if len(logs) == 0 || len(sortedSet(all)) < len(all) {
		return 0, ErrUnlucky
	}
	d.support = supportOfLogs(d.Group, all)
	d.hidden = nil
	return 0, nil
}

// sortedSet returns the distinct elements of a list, in ascending order.
func sortedSet(list []uint64) []uint64 {
	set := slices.Clone(list)
	slices.Sort(set)
	return slices.Compact(set)
}
