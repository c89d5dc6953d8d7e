package sweep

import (
	"cmp"
	"maps"
	"math/big"
	"regexp"
	"slices"
	"strconv"
	"strings"

	"github.com/gklab/gklab/schemas/internal/decode"
	"github.com/gklab/gklab/schemas/internal/document"
	"github.com/gklab/gklab/schemas/internal/expr"
	"github.com/gklab/gklab/schemas/internal/jsonschema"
	"github.com/gklab/gklab/schemas/internal/problem"
)

// A Quantity is a number or an expression over params.
type Quantity struct {
	Key   string // names it in messages
	At    problem.Place
	Expr  *expr.Expr // nil after a problem
	Value *big.Rat   // if there are no variables
	// Unread is the value as written of a key in [decode.Decoder.Deferred], until
	// ReadNumber or SetWhole has been called.
	Unread *document.Node
	// IsThreshold has Whole round a fraction down, as more than 12.5 cells is more than 12.
	IsThreshold bool
	// Wanted says what to write in place of true or false, if more can be said than "a number".
	Wanted string

	text    string // as written
	checked bool   // by warnOfThousands
}

// Constant returns a whole number that is written nowhere in the manifest.
func Constant(key string, n int64) *Quantity {
	e, _ := expr.Parse(strconv.FormatInt(n, 10))
	return &Quantity{Key: key, Expr: e, Value: big.NewRat(n, 1), text: strconv.FormatInt(n, 10)}
}

// Read implements [decode.Custom].
func (q *Quantity) Read(d *decode.Decoder, n *document.Node, key string) {
	q.Key, q.At, q.text = key, n.Place, n.Text
	q.Unread = n
	if !d.Deferred[key] {
		q.ReadNumber(d)
	}
}

// SetWhole makes q the number that its unread value stands for.
func (q *Quantity) SetWhole(n int64) {
	constant := Constant(q.Key, n)
	q.Expr, q.Value, q.Unread = constant.Expr, constant.Value, nil
}

// ReadNumber reads the unread value as a number or an expression.
func (q *Quantity) ReadNumber(d *decode.Decoder) {
	n, key := q.Unread, q.Key
	q.Unread = nil
	if n.Kind != document.Scalar {
		d.Report(q.At, "%s takes one number or expression, but is %s; only params are swept, so add one there and use its name here", key, n.Shape())
		return
	}
	q.Expr, q.Value = d.Expression(n, key)
}

// Text returns the quantity as it was written.
func (q *Quantity) Text() string { return strings.TrimSpace(q.text) }

// Schema implements [decode.Custom].
func (*Quantity) Schema(*jsonschema.Generator) *jsonschema.Schema { return jsonschema.Number }

var placeholder = regexp.MustCompile(`^(?i:n/a|na|none|tbd|todo)$`)

// CheckVariables reports whether q can be computed from these params.
func (q *Quantity) CheckVariables(d *decode.Decoder, params Params) bool {
	if q.Expr == nil {
		return false
	}
	ok := true
	for _, name := range q.Expr.Vars() {
		if params[name] != nil {
			continue
		}
		ok = false
		if d.Meant[name] || d.Meant["params"] {
			continue
		}
		if placeholder.MatchString(q.text) {
			d.Report(q.At, "%s is %q, which is no value; give a number", q.Key, q.text)
			continue
		}
		if decode.IsBoolean(&document.Node{Text: q.Text()}) {
			d.Report(q.At, "%s cannot be %s; write %s", q.Key, q.Text(), cmp.Or(q.Wanted, "a number"))
			continue
		}
		d.ReportOnce(q.At, name, func() string {
			remedy := "; add it to params"
			if best := problem.Closest(name, slices.Sorted(maps.Keys(params))); best != "" {
				remedy = problem.Suggest(name, []string{best})
			}
			return q.Key + ": unknown variable \"" + problem.Clip(name) + "\"" + remedy
		})
	}
	return ok
}

// Blame returns the scope in which to report a problem with q. It names no
// point if q is constant.
func (q *Quantity) Blame(s *Scope) *Scope {
	if q.Value != nil {
		return Everywhere(s.Log)
	}
	return s
}

// Eval computes q at a point. It returns nil after a problem.
func (q *Quantity) Eval(s *Scope) *big.Rat {
	if q.Value != nil {
		return q.Value
	}
	x, err := q.Expr.Eval(s.Lookup)
	if err != nil {
		s.Report(q.At, "%s: %v", q.Key, err)
		return nil
	}
	return x
}

// Whole computes a quantity that must be a whole number from low to high.
func (q *Quantity) Whole(s *Scope, low, high int64) (int64, bool) {
	x := q.Eval(s)
	if x == nil {
		return 0, false
	}
	q.warnOfThousands(s)
	if q.IsThreshold && !x.IsInt() && x.Sign() > 0 {
		if x.Cmp(big.NewRat(1, 1)) < 0 && !slices.Contains(q.Expr.Vars(), "L") {
			s.Report(q.At, "%s is a number of cells, but is %s; for that share of the ring, write %[2]s*L", q.Key, decode.Show(x))
			return 0, false
		}
		x = new(big.Rat).SetInt(new(big.Int).Quo(x.Num(), x.Denom()))
	}
	return decode.Whole(q.Blame(s).Report, q.At, q.Key, x, low, high)
}

// warnOfThousands is for a quantity that counts something. Nobody writes three
// decimals in a count, but much of the world writes ten thousand as 10.000.
func (q *Quantity) warnOfThousands(s *Scope) {
	if q.checked {
		return
	}
	q.checked = true
	if dotThousands.MatchString(q.text) {
		s.Warn(q.At, "%q is %s, since the point is a decimal point; if it sets thousands apart, write %s", q.text, decode.Show(q.Value), strings.Replace(q.text, ".", "", 1))
	} else if m := dotThousandsInFormula.FindStringSubmatch(q.text); m != nil {
		s.Warn(q.At, "in %q the point of %s is a decimal point; if it sets thousands apart, write %s", problem.Clip(q.text), m[1], strings.Replace(m[1], ".", "", 1))
	}
	if i, isParam := s.sweep.index[q.text]; isParam {
		s.sweep.axes[i].warnOfThousands(s)
	}
}

func (p *Param) warnOfThousands(s *Scope) {
	for _, q := range p.Quantities() {
		q.warnOfThousands(s)
	}
}

var (
	dotThousands = regexp.MustCompile(`^[1-9]\d{0,2}\.\d{3}$`)
	// A factor such as 1.125 may need its three decimals, but not if the last is 0.
	dotThousandsInFormula = regexp.MustCompile(`(?:^|[^\w.])([1-9]\d{0,2}\.\d\d0)(?:$|[^\w.%])`)
)

// IsProbability reports whether x is from 0 to 1.
func IsProbability(x *big.Rat) bool { return x.Sign() >= 0 && x.Num().Cmp(x.Denom()) <= 0 }
