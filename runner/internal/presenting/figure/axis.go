package figure

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/plot/vg"
)

// An axis maps values to positions from 0 to 1.
type axis struct {
	label      string
	log        bool
	downward   bool     // values grow from top to bottom
	whole      bool     // ticks only at whole numbers
	tight      bool     // no room between the data and the ends
	categories []string // if any, the values are indexes into it
	fixedLow   *float64
	fixedHigh  *float64

	// A shared axis may leave these to a neighbouring panel.
	hideNumbers, hideLabel bool

	low, high float64
	seen      bool
	ticks     []tick
}

// A tick without a label is a minor one.
type tick struct {
	value float64
	label string
}

// scaled returns the value on the axis's scale, or NaN if it has no place there.
func (a *axis) scaled(v float64) float64 {
	if a.log {
		v = math.Log10(v)
	}
	if math.Abs(v) > 1e300 { // beyond this, spans overflow
		return math.NaN()
	}
	return v
}

func (a *axis) unscaled(s float64) float64 {
	if a.log {
		return math.Pow(10, s)
	}
	return s
}

// include widens the axis to hold v.
func (a *axis) include(v float64) {
	if s := a.scaled(v); !math.IsNaN(s) {
		a.includeScaled(s)
	}
}

func (a *axis) includeScaled(s float64) {
	if !a.seen {
		a.low, a.high, a.seen = s, s, true
	}
	a.low, a.high = min(a.low, s), max(a.high, s)
}

// position returns where v lies: 0 and 1 are the ends. It is NaN for a value
// that the axis cannot show.
func (a *axis) position(v float64) float64 {
	p := (a.scaled(v) - a.low) / (a.high - a.low)
	if a.downward {
		return 1 - p
	}
	return p
}

// at is the inverse of position for an axis that does not run downward.
func (a *axis) at(position float64) float64 { return a.unscaled(a.low + position*(a.high-a.low)) }

// settle fixes the ends and chooses the ticks, for an axis of a given length.
func (a *axis) settle(length vg.Length) {
	room := 0.05 * (a.high - a.low)
	switch {
	case a.categories != nil:
		a.low, a.high, room = 0, float64(len(a.categories)-1), 0.5
	case a.high-a.low <= 1e-9*math.Abs(a.high):
		room = 0.1 * math.Abs(a.high)
		if a.log || room < 1e-290 {
			room = 0.5
		}
	case a.tight:
		room = 0
	}
	a.low, a.high = a.low-room, a.high+room
	span := a.high - a.low
	if a.fixedHigh != nil && !math.IsNaN(a.scaled(*a.fixedHigh)) {
		a.high = a.scaled(*a.fixedHigh)
		if a.low >= a.high {
			a.low = a.high - span
		}
	}
	if a.fixedLow != nil && !math.IsNaN(a.scaled(*a.fixedLow)) {
		a.low = a.scaled(*a.fixedLow)
		if a.low >= a.high {
			a.high = a.low + span
		}
	}
	labels := min(max(float64(length/30), 2.5), 8)
	switch {
	case a.categories != nil:
		// Names that would overlap even when turned are thinned out evenly.
		every := max(1, int(math.Ceil(float64(len(a.categories))*float64(smallSize/length))))
		for i := 0; i < len(a.categories); i += every {
			a.addTick(float64(i), a.categories[i])
		}
	case a.log && a.high-a.low >= 0.8:
		a.logTicks(labels)
	default:
		a.linearTicks(labels)
		if a.numbers() < 2 { // one number gives no scale
			a.ticks = nil
			a.linearTicks(2 * labels)
		}
	}
}

// numbers counts the ticks that have a label.
func (a *axis) numbers() (n int) {
	for _, t := range a.ticks {
		if t.label != "" {
			n++
		}
	}
	return n
}

func (a *axis) addTick(value float64, label string) {
	if a.categories == nil {
		label = strings.ReplaceAll(label, "-", "−")
	}
	if p := a.position(value); -1e-9 <= p && p <= 1+1e-9 {
		a.ticks = append(a.ticks, tick{value, label})
	}
}

// linearTicks labels multiples of 1, 2 or 5 times a power of ten.
func (a *axis) linearTicks(labels float64) {
	low, high := a.unscaled(a.low), a.unscaled(a.high)
	wanted := (high - low) / labels
	if a.whole {
		wanted = max(wanted, 1)
	}
	exponent := math.Floor(math.Log10(wanted))
	step, parts := math.Pow(10, exponent), 5
	switch ratio := wanted / step; {
	case ratio > 5:
		step, exponent = 10*step, exponent+1
	case ratio > 2:
		step *= 5
	case ratio > 1:
		step, parts = 2*step, 4
	}
	if a.whole && step < 5 {
		parts = int(step)
	}
	largest := max(math.Abs(low), math.Abs(high))
	first := math.Floor(low / step)
	for i := range (int(labels) + 3) * parts {
		value, text := (first+float64(i)/float64(parts))*step, ""
		switch {
		case i%parts != 0:
		case value == 0:
			text = "0"
		case !a.whole && (largest >= 1e6 || largest < 1e-4), largest >= 1e15: // beyond which the last digits are lost
			text = scientific(value)
		default:
			text = strconv.FormatFloat(value, 'f', int(max(0, -exponent)), 64)
		}
		a.addTick(value, text)
	}
}

// scientific writes v as 2.5×10^{6}.
func scientific(v float64) string {
	digits, power, _ := strings.Cut(strconv.FormatFloat(v, 'e', 9, 64), "e")
	exponent, _ := strconv.Atoi(power)
	return fmt.Sprintf("%s×10^{%d}", strings.TrimSuffix(strings.TrimRight(digits, "0"), "."), exponent)
}

// logTicks labels powers of ten, and on a short axis 2 and 5 times them too.
func (a *axis) logTicks(labels float64) {
	decades := a.high - a.low
	stride := int(math.Ceil(decades / (1.5 * labels)))
	plain := a.low > -3.99 && a.high < 4 && decades < 3.5
	for exponent := int(math.Floor(a.low)); float64(exponent) <= a.high+1e-9; exponent++ {
		for digit := 1; digit < 10 && (digit == 1 || stride == 1); digit++ {
			value, text := float64(digit)*math.Pow10(exponent), ""
			switch labelled := digit == 1 && exponent%stride == 0 || decades < 1.8 && (digit == 2 || digit == 5); {
			case !labelled:
			case plain:
				text = strconv.FormatFloat(value, 'g', 6, 64)
			default:
				text = strings.TrimPrefix(scientific(value), "1×")
			}
			a.addTick(value, text)
		}
	}
}

// number returns the text that is drawn at a tick.
func (a *axis) number(t tick) string {
	if a.hideNumbers {
		return ""
	}
	return t.label
}

// name returns the text that is drawn along the axis.
func (a *axis) name() string {
	if a.hideLabel {
		return ""
	}
	return a.label
}

// widestTick returns the width of the longest tick label.
func (a *axis) widestTick() (w vg.Length) {
	for _, t := range a.ticks {
		w = max(w, label{text: a.number(t), size: smallSize}.width())
	}
	return w
}

// crowded tells whether tick labels side by side would touch.
func (a *axis) crowded(length vg.Length) bool {
	end := vg.Length(math.Inf(-1))
	for _, t := range a.ticks {
		if a.number(t) != "" {
			at, half := vg.Length(a.position(t.value))*length, label{text: t.label, size: smallSize}.width()/2
			if at-half < end+3 {
				return true
			}
			end = at + half
		}
	}
	return false
}
