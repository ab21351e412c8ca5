package pluginapi

import (
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
)

// An Option is a setting that the user gives with --set NAME=VALUE.
type Option struct {
	Name string
	Help string
	// Default is a string, an int, a float64 or a bool, and sets the option's type.
	Default any
	// Choices, if set, are the only values that a string option takes.
	Choices []string
}

// Options holds a value for every described option. Its getters panic on a name
// or type that was not described, which [Serve] reports as the plugin's fault.
type Options map[string]any

// String returns a string option.
func (o Options) String(name string) string { return get[string](o, name) }

// Int returns an int option.
func (o Options) Int(name string) int { return get[int](o, name) }

// Float returns a float64 option.
func (o Options) Float(name string) float64 { return get[float64](o, name) }

// Bool returns a bool option.
func (o Options) Bool(name string) bool { return get[bool](o, name) }

func get[T any](o Options, name string) T {
	value, ok := o[name].(T)
	if !ok {
		panic(fmt.Sprintf("the plugin describes no option %q with a default of type %T", name, value))
	}
	return value
}

// Resolve reads options as the user typed them and fills in the defaults.
func (d Description) Resolve(given map[string]string) (Options, error) {
	options := Options{}
	names := make([]string, len(d.Options))
	for i, option := range d.Options {
		options[option.Name], names[i] = option.Default, option.Name
	}
	for _, name := range slices.Sorted(maps.Keys(given)) {
		i := slices.Index(names, name)
		if i < 0 && len(names) == 0 {
			return nil, fmt.Errorf("unknown option %q: %s takes no options", name, d.Name)
		}
		if i < 0 {
			return nil, fmt.Errorf("unknown option %q: %s takes %s", name, d.Name, strings.Join(names, ", "))
		}
		value, wanted := d.Options[i].parse(given[name])
		if value == nil {
			return nil, fmt.Errorf("option %s must be %s, not %q", name, wanted, given[name])
		}
		options[name] = value
	}
	return options, nil
}

// parse returns the value of text, or nil and what was wanted.
func (o Option) parse(text string) (value any, wanted string) {
	trimmed := strings.TrimSpace(text)
	switch o.Default.(type) {
	case int:
		if n, err := strconv.Atoi(trimmed); err == nil {
			return n, ""
		}
		if f, err := strconv.ParseFloat(trimmed, 64); err == nil && f == math.Trunc(f) && math.Abs(f) <= 1<<53 {
			return int(f), ""
		}
		return nil, "a whole number"
	case float64:
		if f, err := strconv.ParseFloat(trimmed, 64); err == nil && !math.IsNaN(f) {
			return f, ""
		}
		return nil, "a number such as 0.5 or 1e-3"
	case bool:
		if b, err := strconv.ParseBool(trimmed); err == nil {
			return b, ""
		}
		return nil, "true or false"
	}
	if len(o.Choices) == 0 {
		return text, ""
	}
	if slices.Contains(o.Choices, trimmed) {
		return trimmed, ""
	}
	return nil, "one of " + strings.Join(o.Choices, ", ")
}
