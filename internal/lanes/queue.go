package lanes

// longestQueue, in steps, bounds the memory that one member's long delay costs all the lanes.
const longestQueue = 4096

// A Queue is the arguments of transit.Pass for each member. Shorter queues are
// padded with zeros, which changes no bit. The kernels know its layout.
type Queue struct {
	Places []QueuePlace
	Pairs  [Width]int // at each vector's first lane, the pairs of places that a step moves up; at least 1
}

// A QueuePlace is one coming step of a Queue.
type QueuePlace struct{ Due, Weight Row }

// Load copies in a member's queue, which must have taken a step: it has then
// grown to its weights, and its last place is 0 and stays so.
func (q *Queue) Load(lane int, due, weights []float64) bool {
	if len(due) < max(len(weights), 1) || len(due) > longestQueue || due[len(due)-1] != 0 {
		return false
	}
	pairs := &q.Pairs[lane-lane%PerVector]
	*pairs = max(*pairs, len(due)/2, 1)
	if missing := 2**pairs + 1 - len(q.Places); missing > 0 {
		q.Places = append(q.Places, make([]QueuePlace, missing)...)
	}
	for i, amount := range due {
		q.Places[i].Due[lane] = amount
	}
	for i, weight := range weights {
		q.Places[i].Weight[lane] = weight
	}
	return true
}

// Store copies a member's queue back.
func (q *Queue) Store(lane int, due []float64) {
	for i := range due {
		due[i] = q.Places[i].Due[lane]
	}
}
