package kernel

import (
	"math"
	"math/bits"
	"unsafe"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
	"github.com/gklab/gklab/engine/internal/stream"
)

// queueKernels are those behind the methods of a Queue. Only AVX-512 has them.
type queueKernels struct {
	fold, unfold, settle  func(q *simd.Queue)
	firstPiece, lastPiece uintptr // of the code that queue_amd64.s describes
}

// A Queue takes many rings of 129 to 160 cells to their end, under a binary rule of radius up to
// 3. That is the field's standard task, on which rules are searched for and compared. A ring often
// ends within a hundred steps, so the kernel changes lanes itself.
type Queue struct {
	kernels *queueKernels
	// As Vecs the arguments are aligned, but hide Rings from the garbage collector. The caller holds that.
	args *simd.Queue
}

// NewQueue returns a queue for rings of L cells, or nil if the set has no kernels for one.
func (s *Set) NewQueue(L int) *Queue {
	const inFullRows = (simd.QueueRows - 1) * simd.QueueColumns
	if s.queue.settle == nil || L <= inFullRows || L > inFullRows+simd.QueueColumns {
		return nil
	}
	args := (*simd.Queue)(unsafe.Pointer(&simd.NewVecs(int(unsafe.Sizeof(simd.Queue{}))/simd.VecSize + 1)[0]))
	args.Long = uint32(1<<(L-inFullRows) - 1)
	y, x := stream.NewLayout(L), 0
	for column := range simd.QueueColumns {
		for row := range simd.QueueRows - 1 + args.Long>>column&1 {
			word, bit := y.Place(x)
			args.Shared[word][row][0] |= 1 << bit
			args.Shared[word][row][1] |= 1 << column
			x++
		}
	}
	return &Queue{&s.queue, args}
}

// SetRule takes a rule as NewRadius3Table does, and a bit for each state that it leaves absorbing.
func (q *Queue) SetRule(next []uint8, offsets []int, absorbing uint) {
	var leaves [16]uint8
	for i, state := range radius3Truth(next, offsets) {
		leaves[i/8] |= state << (i % 8)
	}
	sizes, starts := [...]uintptr{128, 128, 256, 256, 256}, [...]uintptr{0, 128, 256, 512, 768} // by kind
	for n, function := range leaves {
		kind := bits.TrailingZeros(^uint(n))
		q.args.Thread[n] = q.kernels.firstPiece + 256*starts[kind] + uintptr(function)*sizes[kind]
	}
	q.args.Thread[len(leaves)] = q.kernels.lastPiece
	q.args.Keep, q.args.Force, q.args.CanEnd = 0, 0, math.MaxUint32
	switch absorbing {
	case 0b00:
		q.args.CanEnd = 0
	case 0b10:
		q.args.Force = math.MaxUint32
	case 0b11:
		q.args.Keep = math.MaxUint32
	}
}

// Fold brings at least one ring into the form that Settle takes.
func (q *Queue) Fold(rings []simd.Waiting) {
	q.args.Rings, q.args.N = &rings[0], len(rings)
	q.kernels.fold(q.args)
}

// Unfold is the inverse of Fold.
func (q *Queue) Unfold(rings []simd.Waiting) {
	q.args.Rings, q.args.N = &rings[0], len(rings)
	q.kernels.unfold(q.args)
}

// Settle steps folded rings in their order, each until it is absorbed or has no steps left, and
// updates them in place. It stops once it has stepped its lanes budget times. Unless it is to drain
// them, it also stops when a lane falls empty. It returns the number of rings that have had a lane.
func (q *Queue) Settle(rings []simd.Waiting, budget int, drain bool) (begun int) {
	args := q.args
	args.Rings, args.N, args.Budget, args.Drain = &rings[0], len(rings), budget, drain
	args.Next = min(len(rings), simd.QueueLanes)
	args.Taken = 1<<args.Next - 1
	for lane := range args.Next {
		for j, row := range rings[lane].Folded() {
			args.Rows[j][lane] = row
		}
		args.Steps[lane], args.Index[lane] = uint32(rings[lane].Steps), uint32(lane)
	}
	q.kernels.settle(args)
	for lanes := uint(args.Taken); lanes != 0; lanes &= lanes - 1 {
		lane := bits.TrailingZeros(lanes)
		ring := &rings[args.Index[lane]]
		for j := range simd.QueueRows {
			ring.Folded()[j] = args.Rows[j][lane]
		}
		ring.Steps = int64(args.Steps[lane])
	}
	return args.Next
}

// Uniform reports whether all cells of a folded ring have one state, and which.
func (q *Queue) Uniform(ring *simd.Waiting) (state int, ok bool) {
	rows := ring.Folded()
	all := -(rows[0] & 1)
	return int(all & 1), (rows[0]^all)|(rows[1]^all)|(rows[2]^all)|(rows[3]^all)|(rows[4]^all&q.args.Long) == 0
}
