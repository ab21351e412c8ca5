package pluginapi_test

import (
	"fmt"

	"asqn/pluginapi"
)

// This is the main function of a whole plugin.
func ExampleServe() {
	pluginapi.Serve(pluginapi.Plugin{
		Description: pluginapi.Description{
			Name: "stall", Version: "1", Summary: "how many papers to stock",
			Options: []pluginapi.Option{{Name: "price", Default: 5.0, Help: "what a paper sells for"}},
		},
		Configure: func(options pluginapi.Options) (pluginapi.Problem, error) {
			price := options.Float("price")
			return pluginapi.Problem{
				Names: []string{"stock"}, Start: []float64{50}, Lower: []float64{0}, Maximize: true,
				Simulate: func(x []float64, seed int64) (float64, error) {
					demand := 100 * pluginapi.Rand(seed).ExpFloat64()
					return price*min(x[0], demand) - 2*x[0], nil
				},
			}, nil
		},
	})
}

// However many numbers one stream draws, another stays in step.
func ExampleStream() {
	firstService := func(arrivals int) float64 {
		arrival, service := pluginapi.Stream(7, 0), pluginapi.Stream(7, 1)
		for range arrivals {
			arrival.ExpFloat64()
		}
		return service.ExpFloat64()
	}
	fmt.Println(firstService(10) == firstService(11))
	// Output: true
}

func ExampleDescription_Resolve() {
	description := pluginapi.Description{Name: "queue", Options: []pluginapi.Option{
		{Name: "customers", Default: 100},
		{Name: "order", Default: "fifo", Choices: []string{"fifo", "lifo"}},
	}}
	options, _ := description.Resolve(map[string]string{"customers": "1e4"})
	fmt.Println(options.Int("customers"), options.String("order"))
	_, err := description.Resolve(map[string]string{"order": "random"})
	fmt.Println(err)
	// Output:
	// 10000 fifo
	// option order must be one of fifo, lifo, not "random"
}
