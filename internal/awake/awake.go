// Package awake keeps cores from sleeping between jobs that come in quick
// succession. Waking a core can take as long as a short job does.
package awake

import (
	"runtime"
	"time"
)

const linger = 200 * time.Microsecond

// Until yields the processor until ready reports true or a moment has passed.
// It returns true in the first case.
func Until(ready func() bool) bool {
	for start := time.Now(); time.Since(start) < linger; runtime.Gosched() {
		if ready() {
			return true
		}
	}
	return false
}

// lingering holds the mailboxes of goroutines that have just finished a job.
var lingering = make(chan chan func(), 1024)

// start runs job in another goroutine: one that is still awake from an earlier
// job, if there is any. No goroutine outlives its last job by more than a moment.
func start(job func()) {
	select {
	case mailbox := <-lingering:
		mailbox <- job
	default:
		go serve(job)
	}
}

func serve(job func()) {
	mailbox := make(chan func(), 1)
	for ; job != nil; job = <-mailbox {
		job()
		select {
		case lingering <- mailbox:
		default:
			return
		}
		// A mailbox cannot be taken out of the queue, so its owner dismisses those
		// ahead of it, which have waited longer, until it has a message itself.
		for awaited := Until(func() bool { return len(mailbox) > 0 }); !awaited && len(mailbox) == 0; {
			select {
			case oldest := <-lingering:
				oldest <- nil
			default:
				awaited = true // someone has taken it, and is about to send
			}
		}
	}
}
