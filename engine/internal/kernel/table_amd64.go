package kernel

import (
	"math/bits"

	"golang.org/x/sys/cpu"

	"github.com/gklab/gklab/engine/internal/kernel/simd"
)

// These types show the assembly where the fields are, through go_asm.h.
type (
	tableFields simd.Table
	ringFields  simd.Ring
)

var _, _ = tableFields{}, ringFields{}

//go:noescape
func applyAVX2(t *simd.Table, out, cells *simd.Vec, rows int)

//go:noescape
func applyAVX512(t *simd.Table, out, cells *simd.Vec, rows int)

//go:noescape
func muxAVX2(dst, selector, ifClear, ifSet simd.Plane, rows int)

//go:noescape
func muxAVX512(dst, selector, ifClear, ifSet simd.Plane, rows int)

//go:noescape
func rotateAVX2(dst, src *simd.Vec, rows, columns int)

//go:noescape
func rotateAVX512(dst, src *simd.Vec, rows, columns int)

//go:noescape
func settleThreeRowsAVX2(args *simd.Ring, t *simd.Table) (remaining, uniform int)

//go:noescape
func settleThreeRowsAVX512(args *simd.Ring, t *simd.Table) (remaining, uniform int)

// firstPiece returns the address of the pieces of code that table_avx512_amd64.s describes.
func firstPiece() uintptr

// addVectorTables gives a set its kernels for general rules in assembly.
func addVectorTables(s *Set) {
	switch s.Name {
	case "avx2":
		s.Apply, s.Mux, s.Rotate, s.SettleThreeRows = applyAVX2, muxAVX2, rotateAVX2, settleThreeRowsAVX2
	case "avx512":
		s.Apply, s.Mux, s.Rotate, s.SettleThreeRows = applyAVX512, muxAVX512, rotateAVX512, settleThreeRowsAVX512
		if cpu.X86.HasBMI1 && cpu.X86.HasBMI2 {
			s.queue = queueAVX512()
		}
	}
}

// thread fills a table's Thread from its Leaves. Two of those make a leaf of three inputs. Leaf
// n completes as many levels of the tree as n has trailing ones.
func thread(t *simd.Table) {
	const pieceSize, functions = 128, 256
	first, leaves := firstPiece(), uint(1)<<(t.Inputs-3)
	for n := range leaves {
		function := int(t.Leaves[2*n]+16*t.Leaves[2*n+1]) / simd.VecSize
		t.Thread[n] = first + uintptr(bits.TrailingZeros(^n)*functions+function)*pieceSize
	}
	t.Thread[leaves] = lastPieces.apply[t.Inputs-simd.MinInputs]
}
