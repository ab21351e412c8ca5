// Command leastsquares is the plugin for the problems of Moré and Wild.
package main

import (
	"asqn/pluginapi"
	"asqn/plugins/internal/morewild"
)

func main() { pluginapi.Serve(morewild.Plugin()) }
