//go:build !unix

package bench

// ownUsage is never reported here: the suite stops earlier, for want of /bin/sh.
func ownUsage() usage { return usage{} }
