// Command models is the plugin for the classic stochastic models.
package main

import (
	"asqn/pluginapi"
	"asqn/plugins/internal/models"
	"asqn/plugins/internal/models/heldout"
)

func all() []models.Model { return append(models.Tuning(), heldout.Models()...) }

func main() { pluginapi.Serve(models.Plugin(all())) }
