package pluginapi

import (
	"embed"
	"io/fs"
)

//go:embed *.go internal plugintest
var sources embed.FS

// Sources lets `asqn new` give a new plugin the very package that the host was built
// with. Only files in this folder can embed it, and a method of an unexported type
// hands it over without adding to the API. The copy leaves this file out.
func (*binding) Sources() fs.FS { return sources }
