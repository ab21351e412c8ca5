// Package heldout holds the models that measure the default method on problems it
// was not tuned on. Do not look at them, or at results on them, while changing it.
package heldout

import "asqn/plugins/internal/models"

// Models returns the models of this package.
func Models() []models.Model {
	return []models.Model{
		{Name: "appointments", New: appointments},
		{Name: "replacement", New: replacement},
		{Name: "centring", New: centring},
		{Name: "chain", New: chain},
		{Name: "advertising", New: advertising},
		{Name: "feedback", New: feedback},
	}
}
