package models

import (
	"math"

	"asqn/pluginapi"
	"asqn/plugins/internal/calc"
)

const (
	products, shoppers = 10, 50
	priceSensitivity   = 0.1
)

// pricing sets the prices of ten products among which shoppers choose by the
// multinomial logit model. The profit jumps each time one of them changes their mind.
func pricing() pluginapi.Problem {
	// In this model the best prices all have the same margin.
	lossAtMargin := func(margin float64) float64 {
		prices := make([]float64, products)
		for i := range prices {
			prices[i] = unitCost(i) + margin
		}
		return -meanProfit(prices)
	}
	return pluginapi.Problem{
		Names: calc.Numbered("price", products), Start: calc.Repeat(30, products),
		Lower: calc.Repeat(0, products), Upper: calc.Repeat(120, products),
		Maximize: true, Expected: meanProfit, Best: new(-calc.Minimum(lossAtMargin, 0, 100)),
		Simulate: func(x []float64, seed int64) (float64, error) {
			appeal, rng, profit := appeals(x), pluginapi.Rand(seed), 0.0
			for range shoppers {
				// Dividing by an exponential adds Gumbel noise to the utility.
				favourite, margin := 1/rng.ExpFloat64(), 0.0
				for i, a := range appeal {
					if liking := a / rng.ExpFloat64(); liking > favourite {
						favourite, margin = liking, x[i]-unitCost(i)
					}
				}
				profit += margin
			}
			return profit, nil
		},
	}
}

func unitCost(product int) float64 { return 5 + 4*float64(product) }

// appeals gives e to the power of each product's utility. That of buying nothing is 1.
func appeals(prices []float64) (appeal [products]float64) {
	for i := range appeal {
		quality := 2 + 0.45*float64(i)
		appeal[i] = math.Exp(quality - priceSensitivity*prices[i])
	}
	return appeal
}

func meanProfit(prices []float64) float64 {
	margins, total := 0.0, 1.0
	for i, a := range appeals(prices) {
		margins += a * (prices[i] - unitCost(i))
		total += a
	}
	return shoppers * margins / total
}
