//go:build !unix

package pluginapi

// watchHost has no lifeline to watch: only Unix lets a child inherit one.
func watchHost() {}
