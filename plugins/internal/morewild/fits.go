package morewild

import "math"

// measurements holds the data of the functions that fit a curve.
type measurements struct {
	BardY     []float64 `json:"bard_y"`
	KowalikU  []float64 `json:"kowalik_u"`
	KowalikY  []float64 `json:"kowalik_y"`
	MeyerY    []float64 `json:"meyer_y"`
	Osborne1Y []float64 `json:"osborne1_y"`
	Osborne2Y []float64 `json:"osborne2_y"`
}

func (m measurements) bard(x, phi []float64) {
	for i, y := range m.BardY {
		u := float64(i + 1)
		phi[i] = y - x[0] - u/((16-u)*x[1]+min(u, 16-u)*x[2])
	}
}

func (m measurements) kowalikOsborne(x, phi []float64) {
	for i, u := range m.KowalikU {
		phi[i] = m.KowalikY[i] - x[0]*u*(u+x[1])/(u*(u+x[2])+x[3])
	}
}

func (m measurements) meyer(x, phi []float64) {
	for i, y := range m.MeyerY {
		phi[i] = x[0]*math.Exp(x[1]/(45+5*float64(i+1)+x[2])) - y
	}
}

func (m measurements) osborne1(x, phi []float64) {
	for i, y := range m.Osborne1Y {
		t := 10 * float64(i)
		phi[i] = y - x[0] - x[1]*math.Exp(-t*x[3]) - x[2]*math.Exp(-t*x[4])
	}
}

func (m measurements) osborne2(x, phi []float64) {
	for i, y := range m.Osborne2Y {
		t := float64(i) / 10
		phi[i] = y - x[0]*math.Exp(-t*x[4])
		for k := 1; k <= 3; k++ {
			phi[i] -= x[k] * math.Exp(-x[k+4]*square(t-x[k+7]))
		}
	}
}
