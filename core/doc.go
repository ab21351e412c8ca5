// Package core finds the inputs x that minimise F(x) = E[f(x, seed)], the mean
// output of a random simulator, from values of f alone.
//
// [Minimize] picks the seeds, so it can compare two points on the same random
// numbers. It reaches the simulator through an [Oracle] and does no I/O. Unless
// a deadline is set, its requests depend only on the problem, the settings and
// the values returned so far, so replaying stored values repeats a run exactly.
package core
