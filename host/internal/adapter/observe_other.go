//go:build !linux

package adapter

// observe learns nothing without /proc, so a stalled program gets only a hint.
func observe(int) activity { return activity{} }
