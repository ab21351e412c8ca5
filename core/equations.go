package core

// The equations of R. Bollapragada and S. M. Wild, "Adaptive Sampling
// Quasi-Newton Methods for Derivative-Free Stochastic Optimization" (2019).

// The paper's parameters.
const (
	paperSamples = 2
	paperTheta   = 0.9  // θ
	paperFDStep  = 1e-8 // ν
	paperMemory  = 10   // m
	armijoSlope  = 1e-4 // c₁
	backtracking = 0.5  // τ
	minCurvature = 1e-2 // β
)

// sampleVariance is Var = Σ‖gᵢ − g‖²/(|Sᵛ| − 1), given each gᵢ − g.
func sampleVariance(deviations [][]float64) float64 {
	sum := 0.0
	for _, deviation := range deviations {
		sum += dot(deviation, deviation)
	}
	return sum / float64(max(len(deviations)-1, 1))
}

// normTestSize is the least |S| that passes the norm test, Var/|S| ≤ θ²‖g‖².
func normTestSize(variance float64, g []float64, theta float64) float64 {
	return variance / (square(theta) * dot(g, g))
}

// innerProductTestSize is the least |S| that passes the inner product
// quasi-Newton test, var(gᵢᵀH·Hg)/|S| ≤ θ²‖Hg‖⁴.
func innerProductTestSize(deviations [][]float64, hg, hhg []float64, theta float64) float64 {
	sum := 0.0
	for _, deviation := range deviations {
		sum += square(dot(deviation, hhg))
	}
	return sum / float64(max(len(deviations)-1, 1)) / square(theta*dot(hg, hg))
}

// initialStepLength is α = 1/(1 + Var/(|S|‖g‖²)).
func initialStepLength(variance float64, samples int, g []float64) float64 {
	return 1 / (1 + variance/(float64(samples)*dot(g, g)))
}

// sufficientDecrease is Armijo's condition on the rise of the sample mean over a step s, with slope = gᵀs.
func sufficientDecrease(rise, slope float64) bool { return rise < 0 && rise <= armijoSlope*slope }

// curvatureCondition is yᵀs > β‖s‖², without which a pair is left out of H.
func curvatureCondition(s, y []float64) bool { return dot(y, s) > minCurvature*dot(s, s) }
