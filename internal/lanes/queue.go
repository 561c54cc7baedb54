package lanes

// longestQueue, in steps, bounds the memory that one member's long delay costs all the lanes.
const longestQueue = 4096

// A Queue is the arguments of transit.Pass for each member. Shorter queues are
// padded with zeros, which changes no bit. The kernels know its layout.
type Queue struct {
	Places []QueuePlace // one more than the longest queue has
	Spans  [Width]int   // at each vector's first lane, the length of its longest queue
}

// A QueuePlace is one coming step of a Queue.
type QueuePlace struct{ Due, Weight Row }

// Load copies in a member's queue, which must have grown to its weights already.
func (q *Queue) Load(lane int, due, weights []float64) bool {
	if len(due) < max(len(weights), 1) || len(due) > longestQueue {
		return false
	}
	if missing := len(due) + 1 - len(q.Places); missing > 0 {
		q.Places = append(q.Places, make([]QueuePlace, missing)...)
	}
	for i, amount := range due {
		q.Places[i].Due[lane] = amount
	}
	for i, weight := range weights {
		q.Places[i].Weight[lane] = weight
	}
	span := &q.Spans[lane-lane%PerVector]
	*span = max(*span, len(due))
	return true
}

// Store copies a member's queue back.
func (q *Queue) Store(lane int, due []float64) {
	for i := range due {
		due[i] = q.Places[i].Due[lane]
	}
}
