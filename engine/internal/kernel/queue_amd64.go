package kernel

import (
	"math/bits"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// These types show the assembly where the fields are, through go_asm.h.
type (
	queueFields   simd.Queue
	waitingFields simd.Waiting
)

var _, _ = queueFields{}, waitingFields{}

//go:noescape
func foldBMI2(q *simd.Queue)

//go:noescape
func unfoldBMI2(q *simd.Queue)

//go:noescape
func settleQueueAVX512(q *simd.Queue)

// queuePieceAddresses returns that of the first piece of code in queue_amd64.s, and that of the
// piece which ends a step.
func queuePieceAddresses() (first, last uintptr)

var queueAVX512 = queueKernels{fold: foldBMI2, unfold: unfoldBMI2, settle: settleQueueAVX512, thread: threadQueue}

// threadQueue is like thread.
func threadQueue(q *simd.Queue, leaves *[16]uint8) {
	sizes, starts := [...]uintptr{128, 128, 256, 256, 256}, [...]uintptr{0, 128, 256, 512, 768}
	first, last := queuePieceAddresses()
	for n, function := range leaves {
		kind := bits.TrailingZeros(^uint(n))
		q.Thread[n] = first + 256*starts[kind] + uintptr(function)*sizes[kind]
	}
	q.Thread[len(leaves)] = last
}
