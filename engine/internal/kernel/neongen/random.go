package main

// A generator is one or two stream.Generators in registers. Two share their counter.
type generator struct {
	home         address // of the first simd.Generators
	a, b, c      []vector
	counter, one vector
	rotation     vector // the order of bytes that rotates a lane by 24 bits
}

// vecsInGenerators is the size of a simd.Generators: A, B, C and Counter.
const vecsInGenerators = 4

func loadGenerators(home address, n int) generator {
	g := generator{home: home, counter: load(home.next(3)), one: broadcast(1)}
	g.rotation = byteOrder(func(i int) int { return (i + 5) % 8 })
	for i := range n {
		state := home.next(i * vecsInGenerators)
		g.a, g.b, g.c = append(g.a, load(state)), append(g.b, load(state.next(1))), append(g.c, load(state.next(2)))
	}
	return g
}

func (g generator) save() {
	for i := range g.a {
		for j, x := range []vector{g.a[i], g.b[i], g.c[i], g.counter} {
			store(g.home.next(i*vecsInGenerators+j), x)
		}
	}
}

// next emits stream.Step for generator i. The generators must draw in turn, since the last
// advances the shared counter.
func (g generator) next(i int) vector {
	a, b, c := g.a[i], g.b[i], g.c[i]
	x := sum(sum(a, g.counter), b)
	if i == len(g.a)-1 {
		move(g.counter, sum(g.counter, g.one))
	}
	move(a, xor(b, shiftRight(b, 11)))
	move(b, sum(c, shiftLeft(c, 3)))
	move(c, sum(lookUp(c, g.rotation), x))
	return x
}

// A pair is a scalar register for each of the two lanes.
type pair [2]scalar

func loadPair(a address) pair { return pair{loadScalar(a), loadScalar(a.plus(8))} }

func (p pair) store(a address) {
	storeScalar(a, p[0])
	storeScalar(a.plus(8), p[1])
}

// vector copies a pair to the lanes of a vector.
func (p pair) vector() vector {
	r := newVector()
	add(instruction{writes: registers(r), reads: registers(p[0]), text: template("FMOVD R{1}, F{0}")})
	add(instruction{writes: registers(r), reads: []register{register(r), register(p[1])}, text: template("VMOV R{2}, V{0}.D[1]")})
	return r
}

// A scalarGenerator is a stream.Generator for each lane, in scalar registers. The coin kernels
// use it, because the sparks keep the vector pipelines busy while the scalar ones would idle.
type scalarGenerator struct {
	home             address // of the simd.Generators
	a, b, c, counter pair
}

func loadScalarGenerator(home address) scalarGenerator {
	return scalarGenerator{home, loadPair(home), loadPair(home.next(1)), loadPair(home.next(2)), loadPair(home.next(3))}
}

func (g scalarGenerator) save() {
	for i, p := range []pair{g.a, g.b, g.c, g.counter} {
		p.store(g.home.next(i))
	}
}

// several emits stream.Step up to three times. More than one step needs the carry flag set: step
// k then adds it k times to its draw, which costs nothing, and the counter advances just once.
func (g scalarGenerator) several(n int) []pair {
	draws := make([]pair, n)
	for k := range draws {
		for lane := range draws[k] {
			a, b, c, x := g.a[lane], g.b[lane], g.c[lane], g.counter[lane]
			for i, term := range []scalar{a, b} {
				if i < k {
					x = compute(template("ADC R{2}, R{1}, R{0}"), x, term)
				} else {
					x = plusShifted(x, term, 0)
				}
			}
			set(a, compute(template("EOR R{1}>>11, R{1}, R{0}"), b))
			set(b, plusShifted(c, c, 3))
			set(c, plusShifted(compute(template("ROR $(64-24), R{1}, R{0}"), c), x, 0))
			draws[k][lane] = x
		}
	}
	for _, counter := range g.counter {
		set(counter, plus(counter, n))
	}
	return draws
}

// coarse emits stream.FillCoarse for one word and four digits.
func (g scalarGenerator) coarse(sixteenths scalar) vector {
	word := zero()
	for digit := range 4 {
		isZero, done := newLabel("digitZero"), newLabel("digitDone")
		ifZero(masked(sixteenths, 2<<digit-1), done) // the zeros below the lowest 1 take no draw
		x := g.several(1)[0].vector()
		ifBitClear(sixteenths, digit, isZero)
		move(word, or(word, x))
		jump(done)
		place(isZero)
		move(word, and(word, x))
		place(done)
	}
	return word
}
