// Package morewild holds the 22 least-squares functions and 53 instances of Moré
// and Wild, "Benchmarking derivative-free optimization algorithms", SIAM J. Optim.
// 20 (2009).
package morewild

import (
	_ "embed"
	"encoding/json"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"asqn/pluginapi"
	"asqn/plugins/internal/chebyquad"
	"asqn/plugins/internal/noise"
)

//go:embed instances.json
var instancesJSON []byte

type instance struct {
	ID   int       `json:"id"`
	Name string    `json:"name"`
	P    int       `json:"p"`
	X0   []float64 `json:"x0"`
	// Best is the lowest value that a least-squares solver found without noise.
	Best float64 `json:"best"`
}

type collection struct {
	Measurements measurements `json:"measurements"`
	Instances    []instance   `json:"instances"`
}

// Plugin returns the instances, of which the option "problem" picks one.
func Plugin() pluginapi.Plugin {
	which := pluginapi.Option{
		Name: "problem", Default: "rosenbrock", Help: "an instance from 1 to 53, or a function's name for its first instance",
	}
	return pluginapi.Plugin{
		Description: pluginapi.Description{
			Name: "leastsquares", Version: "1.0.0", Summary: "The 53 least-squares problems of Moré and Wild, with noise",
			Options: append([]pluginapi.Option{which}, noise.Options()...),
		},
		Configure: configure,
	}
}

func configure(options pluginapi.Options) (pluginapi.Problem, error) {
	chosen, residuals, err := find(strings.TrimSpace(options.String("problem")))
	if err != nil {
		return pluginapi.Problem{}, err
	}
	problem, err := noise.Problem(residuals, chosen.P, options)
	problem.Start, problem.Best = chosen.X0, &chosen.Best
	return problem, err
}

func find(idOrName string) (instance, noise.Residuals, error) {
	var all collection
	if err := json.Unmarshal(instancesJSON, &all); err != nil {
		return instance{}, nil, fmt.Errorf("reading the built-in instances: %w", err)
	}
	byName := functions(all.Measurements)
	for _, candidate := range all.Instances {
		if idOrName == candidate.Name || idOrName == strconv.Itoa(candidate.ID) {
			return candidate, byName[candidate.Name], nil
		}
	}
	return instance{}, nil, fmt.Errorf("option problem must be a number from 1 to %d or one of %s, not %q",
		len(all.Instances), strings.Join(slices.Sorted(maps.Keys(byName)), ", "), idOrName)
}

func functions(m measurements) map[string]noise.Residuals {
	return map[string]noise.Residuals{
		"linear-full-rank":    linearFullRank,
		"linear-rank-1":       linearRank1,
		"linear-rank-1-zero":  linearRank1Zero,
		"rosenbrock":          rosenbrock,
		"helical-valley":      helicalValley,
		"powell-singular":     powellSingular,
		"freudenstein-roth":   freudensteinRoth,
		"bard":                m.bard,
		"kowalik-osborne":     m.kowalikOsborne,
		"meyer":               m.meyer,
		"watson":              watson,
		"box-3d":              box3D,
		"jennrich-sampson":    jennrichSampson,
		"brown-dennis":        brownDennis,
		"chebyquad":           chebyquad.Residuals,
		"brown-almost-linear": brownAlmostLinear,
		"osborne-1":           m.osborne1,
		"osborne-2":           m.osborne2,
		"bdqrtic":             bdqrtic,
		"cube":                cube,
		"mancino":             mancino,
		"heart8":              heart8,
	}
}
