// Command chebyquad is the plugin for the noisy Chebyquad problem.
package main

import (
	"asqn/pluginapi"
	"asqn/plugins/internal/chebyquad"
)

func main() { pluginapi.Serve(chebyquad.Plugin()) }
