package main

import "fmt"

// comparisons returns the tables of gklab against C.
func comparisons(kernels []string) []section {
	table := func(title string, workloads []workload) section {
		s := section{title: title, header: append([]string{"workload", "C, 10⁹ updates/s"}, kernels...)}
		for _, w := range workloads {
			s.rows = append(s.rows, row{name: w.name, manifest: complete(w.manifest, w.size), measure: func(l *lab) ([][]string, error) { return compare(l, w, kernels) }})
		}
		return s
	}
	return []section{
		table("Built-in models against plain C, one core", paperWorkloads()),
		table("Rules given as tables against a plain C look-up, one core", tableWorkloads()),
		table("Searches against the same look-up, one core", searchWorkloads()),
		table("Sheets, other updates and mixes against plain C, one core", modelWorkloads()),
	}
}

func compare(l *lab, w workload, kernels []string) ([][]string, error) {
	if w.denied && !canDeny() {
		return [][]string{append([]string{w.title, "needs Linux 6.3"}, make([]string, len(kernels))...)}, nil
	}
	var baseline float64
	rates := make([]float64, len(kernels))
	for i, kernel := range kernels {
		var err error
		baseline, err = l.baseline(w)
		if err != nil {
			return nil, err
		}
		t, err := l.measure(w, kernel)
		if err != nil {
			return nil, err
		}
		rates[i] = t.rate()
	}
	cells := []string{w.title, fmt.Sprintf("%.2f", baseline/1e9)}
	for i, kernel := range kernels {
		cells = append(cells, l.ratioText(rates[i]/baseline, w.targets[kernel]))
	}
	return [][]string{cells}, nil
}

// ratioText writes a ratio. With -targets it adds the target, unless that is 0.
func (l *lab) ratioText(ratio, target float64) string {
	text := fmt.Sprintf("%.3g×", ratio)
	if ratio >= 99.5 {
		text = fmt.Sprintf("%.0f×", ratio)
	}
	switch {
	case !l.targets || target == 0:
		return text
	case ratio < target:
		return fmt.Sprintf("%s (**below** %g×)", text, target)
	}
	return fmt.Sprintf("%s (target %g×)", text, target)
}
