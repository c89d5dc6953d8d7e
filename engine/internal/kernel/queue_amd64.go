package kernel

import "github.com/gklab/gklab/engine/internal/kernel/simd"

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

func queueAVX512() queueKernels {
	k := queueKernels{fold: foldBMI2, unfold: unfoldBMI2, settle: settleQueueAVX512}
	k.firstPiece, k.lastPiece = queuePieceAddresses()
	return k
}
