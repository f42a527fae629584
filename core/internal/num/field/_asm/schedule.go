package main

// This file orders the instructions of a loop's body.
//
// A modular product is a chain of five dependent steps, of three or four cycles each. A processor keeps
// only a few dozen waiting instructions in view, which is too few to fill its pipes from such chains one
// after the other. So the chains are interleaved here, as far as the sixteen registers allow.

import (
	"fmt"
	"slices"

	b "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	registers = 16
	// latency is how many instructions can start while one is under way.
	latency = 14
	// never is later than any place.
	never = 1 << 30
)

// A step is an instruction on vectors. It reads its operands, or writes the last one, or does both.
type step struct {
	instruction func(...operand.Op)
	operands    []operand.Op
	reads       []reg.VecVirtual
	writes      reg.VecVirtual // nil for a store
	after       []*step        // which must come first

	place int // in the new order, from 1 on; 0 until it has one
}

// body collects the steps while interleave is running, and is nil otherwise.
var body *[]*step

func emit(instruction func(...operand.Op), operands []operand.Op, read int, writes reg.VecVirtual) {
	if body == nil {
		instruction(operands...)
		return
	}
	s := &step{instruction: instruction, operands: operands, writes: writes}
	for _, o := range operands[:read] {
		if r, ok := o.(reg.VecVirtual); ok {
			s.reads = append(s.reads, r)
		}
	}
	for _, earlier := range *body {
		if slices.Contains(s.reads, earlier.writes) || slices.Contains(earlier.reads, writes) {
			s.after = append(s.after, earlier)
		}
	}
	*body = append(*body, s)
}

// ymm emits an instruction into a new register.
func ymm(instruction func(...operand.Op), operands ...operand.Op) reg.VecVirtual {
	r := b.YMM()
	emit(instruction, append(operands, r), len(operands), r)
	return r
}

// update emits an instruction that reads and writes its last operand.
func update(instruction func(...operand.Op), x, y operand.Op, last reg.VecVirtual) {
	emit(instruction, []operand.Op{x, y, last}, 3, last)
}

// put emits a store.
func put(x reg.VecVirtual, to operand.Mem) { emit(b.VMOVUPD, []operand.Op{x, to}, 1, nil) }

// interleave emits what describe does through ymm, update and put, in a better order, while so many other
// registers are taken. A store stays behind only those loads that its value depends on.
func interleave(taken int, describe func()) {
	var pending []*step
	body = &pending
	describe()
	body = nil
	local := map[reg.VecVirtual]bool{}
	for _, s := range pending {
		local[s.writes] = s.writes != nil
	}
	for place := 1; len(pending) > 0; place++ {
		// The first step that is ready goes next, or else the one that will be soonest. The order as
		// described must fit the registers, and the rest of it stays a way to finish.
		best, bestTime := 0, max(place, pending[0].readyAt())
		for i, s := range pending {
			time := max(place, s.readyAt())
			if time < bestTime && taken+mostLive(toFront(pending, i), local) <= registers {
				best, bestTime = i, time
			}
		}
		next := pending[best]
		next.instruction(next.operands...)
		place = bestTime
		next.place = place
		pending = slices.Delete(pending, best, best+1)
	}
}

// readyAt returns the place from which a step has its operands.
func (s *step) readyAt() (place int) {
	for _, earlier := range s.after {
		switch {
		case earlier.place == 0:
			return never
		case slices.Contains(s.reads, earlier.writes):
			place = max(place, earlier.place+latency)
		}
	}
	return place
}

func toFront(steps []*step, i int) []*step {
	return slices.Concat(steps[i:i+1], steps[:i], steps[i+1:])
}

// mostLive returns how many of the local registers the steps need at once.
func mostLive(steps []*step, local map[reg.VecVirtual]bool) (most int) {
	live := map[reg.VecVirtual]bool{}
	for _, s := range slices.Backward(steps) {
		delete(live, s.writes)
		for _, r := range s.reads {
			if local[r] {
				live[r] = true
			}
		}
		most = max(most, len(live))
	}
	return most
}

// sweepInterleaved is sweep over vectors of AVX2, several at a time while there are enough.
func sweepInterleaved(size reg.Register, taken int, vector func(offset operand.Mem)) {
	offset, last := b.GP64(), b.GP64()
	b.XORQ(offset, offset)
	for _, count := range []int{8, 2, 1} {
		loop, done := fmt.Sprint("by", count), fmt.Sprint("doneBy", count)
		b.LEAQ(at(size).Offset(-count*vectorBytes), last)
		b.CMPQ(offset, last)
		b.JG(operand.LabelRef(done))
		b.Label(loop)
		interleave(taken, func() {
			for k := range count {
				vector(at(offset).Offset(k * vectorBytes))
			}
		})
		b.ADDQ(operand.U32(count*vectorBytes), offset)
		b.CMPQ(offset, last)
		b.JLE(operand.LabelRef(loop))
		b.Label(done)
	}
}
