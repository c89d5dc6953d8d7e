package simd

import "unsafe"

// The kernel of a queue cuts a ring into 32 columns of up to five rows, so that a vector holds a
// row of 16 rings. That leaves 7% of the bits unused at L = 149, against 22% with 64 columns.
const QueueLanes, QueueColumns, QueueRows = 16, 32, 5

// A Waiting is a ring in a queue.
type Waiting struct {
	// Words has the three rows of stream.Layout, or, once it is folded, five of 32 bits.
	Words [3]uint64
	Steps int64 // the most that it may yet take: from 1 to 2^31-1 when it is given a lane
}

// Folded returns the rows of a folded ring.
func (w *Waiting) Folded() *[QueueRows]uint32 { return (*[QueueRows]uint32)(unsafe.Pointer(w)) }

// A Queue is the arguments of the kernels of a queue.
type Queue struct {
	// The rings that have a lane, and the place of each in Rings.
	Rows         [QueueRows][QueueLanes]uint32
	Steps, Index [QueueLanes]uint32
	Taken        int // a bit for each lane that has one

	Long uint32 // the columns that have five cells
	// A uniform ring is absorbed if its row 0 equals row&Keep | Force, and its lane has a bit in CanEnd.
	Keep, Force uint32
	CanEnd      uint32

	// Rings[Next] is the first of N rings that has had no lane.
	Rings   *Waiting
	Next, N int
	Budget  int // of steps
	// Drain asks the kernel to go on when no ring waits, until all lanes are empty.
	Drain bool

	// Thread has the addresses of the pieces of code that make a step, as Table.Thread does.
	Thread [1<<(MaxInputs-3) + 1]uintptr
	// Shared[i][j] is the cells that lie in word i of a ring and in row j once it is folded: as
	// bits of that word, and as bits of that row. They are in the same order in both.
	Shared [3][QueueRows][2]uint64
}
