package morewild

import (
	"math"
	"slices"
)

func square(v float64) float64 { return v * v }

func sum(x []float64) (total float64) {
	for _, v := range x {
		total += v
	}
	return total
}

func linearFullRank(x, phi []float64) {
	shared := -2*sum(x)/float64(len(phi)) - 1
	for i := range phi {
		phi[i] = shared
	}
	for i, v := range x {
		phi[i] += v
	}
}

func linearRank1(x, phi []float64) {
	weighted := 0.0
	for j, v := range x {
		weighted += float64(j+1) * v
	}
	for i := range phi {
		phi[i] = float64(i+1)*weighted - 1
	}
}

func linearRank1Zero(x, phi []float64) {
	weighted := 0.0
	for j := 1; j < len(x)-1; j++ {
		weighted += float64(j+1) * x[j]
	}
	for i := range phi {
		phi[i] = float64(i)*weighted - 1
	}
	phi[len(phi)-1] = -1
}

func rosenbrock(x, phi []float64) {
	phi[0], phi[1] = 10*(x[1]-x[0]*x[0]), 1-x[0]
}

func helicalValley(x, phi []float64) {
	var turns float64
	switch {
	case x[0] > 0:
		turns = math.Atan(x[1]/x[0]) / (2 * math.Pi)
	case x[0] < 0:
		turns = math.Atan(x[1]/x[0])/(2*math.Pi) + 0.5
	case x[1] != 0:
		turns = 0.25
	}
	phi[0], phi[1], phi[2] = 10*(x[2]-10*turns), 10*(math.Hypot(x[0], x[1])-1), x[2]
}

func powellSingular(x, phi []float64) {
	phi[0] = x[0] + 10*x[1]
	phi[1] = math.Sqrt(5) * (x[2] - x[3])
	phi[2] = square(x[1] - 2*x[2])
	phi[3] = math.Sqrt(10) * square(x[0]-x[3])
}

func freudensteinRoth(x, phi []float64) {
	phi[0] = x[0] - 13 + ((5-x[1])*x[1]-2)*x[1]
	phi[1] = x[0] - 29 + ((1+x[1])*x[1]-14)*x[1]
}

func watson(x, phi []float64) {
	const points = 29
	for i := range points {
		t := float64(i+1) / points
		value, slope := 0.0, 0.0
		for _, coefficient := range slices.Backward(x) {
			value, slope = value*t+coefficient, slope*t+value
		}
		phi[i] = slope - value*value - 1
	}
	phi[points], phi[points+1] = x[0], x[1]-x[0]*x[0]-1
}

func box3D(x, phi []float64) {
	for i := range phi {
		t := float64(i+1) / 10
		phi[i] = math.Exp(-t*x[0]) - math.Exp(-t*x[1]) + (math.Exp(-float64(i+1))-math.Exp(-t))*x[2]
	}
}

func jennrichSampson(x, phi []float64) {
	for i := range phi {
		t := float64(i + 1)
		phi[i] = 2 + 2*t - math.Exp(t*x[0]) - math.Exp(t*x[1])
	}
}

func brownDennis(x, phi []float64) {
	for i := range phi {
		t := float64(i+1) / 5
		sin, cos := math.Sincos(t)
		phi[i] = square(x[0]+t*x[1]-math.Exp(t)) + square(x[2]+x[3]*sin-cos)
	}
}

func brownAlmostLinear(x, phi []float64) {
	shared, product := sum(x)-float64(len(x)+1), 1.0
	for i, v := range x {
		phi[i] = v + shared
		product *= v
	}
	phi[len(x)-1] = product - 1
}

func bdqrtic(x, phi []float64) {
	n, last := len(x)-4, x[len(x)-1]
	for i := range n {
		phi[i] = 3 - 4*x[i]
		phi[n+i] = square(x[i]) + 2*square(x[i+1]) + 3*square(x[i+2]) + 4*square(x[i+3]) + 5*square(last)
	}
}

func cube(x, phi []float64) {
	phi[0] = x[0] - 1
	for i := 1; i < len(x); i++ {
		phi[i] = 10 * (x[i] - x[i-1]*square(x[i-1]))
	}
}

func mancino(x, phi []float64) {
	for i, xi := range x {
		row := float64(i + 1)
		phi[i] = 1400*xi + (row-50)*square(row-50)
		for j := range x {
			v := math.Sqrt(xi*xi + row/float64(j+1))
			sin, cos := math.Sincos(math.Log(v))
			phi[i] += v * (sin*square(sin*sin) + cos*square(cos*cos))
		}
	}
}

func heart8(x, phi []float64) {
	a, b := complex(x[0], x[2]), complex(x[1], x[3])
	z, w := complex(x[4], x[6]), complex(x[5], x[7])
	for k, c := range [...]complex128{-0.69 - 0.044i, -1.57 - 1.31i, -2.65 + 2i, -12.6 + 9.48i} {
		phi[2*k], phi[2*k+1] = real(a+b-c), imag(a+b-c)
		a, b = a*z, b*w
	}
}
