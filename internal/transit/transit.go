// Package transit keeps water that is on its way: a queue whose element i is
// the amount due i steps from now.
package transit

import (
	"math"
	"time"
)

// Pass spreads amount over the queue by weights, where weights[0] is the share
// that leaves at once, and returns what leaves in this step. The queue grows
// if the weights need it to, and never shrinks.
func Pass(queue *[]float64, weights []float64, amount float64) float64 {
	if len(*queue) < len(weights) {
		*queue = append(*queue, make([]float64, len(weights)-len(*queue))...)
	}
	due := *queue
	leaving := due[0] + amount*weights[0]
	for i := 1; i < len(weights); i++ {
		due[i-1] = due[i] + amount*weights[i]
	}
	for i := len(weights); i < len(due); i++ {
		due[i-1] = due[i]
	}
	due[len(due)-1] = 0
	return leaving
}

// Weights cuts an S-curve, which rises from 0 to 1 over base steps, into the
// share of each step. The slice is new, since a part that was copied by value
// shares its old one with the original.
func Weights(base float64, curve func(share float64) float64) []float64 {
	weights, before := make([]float64, 0, int(base)+1), 0.0
	for end := 1.0; end < base; end++ {
		reached := min(max(curve(end/base), before), 1)
		weights, before = append(weights, reached-before), reached
	}
	return append(weights, 1-before)
}

// Rebin returns the queue for another step, taking each amount as spread
// evenly over its old step.
func Rebin(queue []float64, from, to time.Duration) []float64 {
	for len(queue) > 0 && queue[len(queue)-1] == 0 {
		queue = queue[:len(queue)-1]
	}
	width := float64(from) / float64(to)
	rebinned := make([]float64, int(math.Ceil(float64(len(queue))*width)))
	for i, amount := range queue {
		start, end := float64(i)*width, float64(i+1)*width
		for j := int(start); float64(j) < end; j++ {
			rebinned[j] += amount * (min(end, float64(j+1)) - max(start, float64(j))) / (end - start)
		}
	}
	return rebinned
}

// Sum returns all that is in a queue.
func Sum(queue []float64) (sum float64) {
	for _, amount := range queue {
		sum += amount
	}
	return sum
}
