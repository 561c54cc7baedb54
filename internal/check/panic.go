package check

import (
	"fmt"
	"path/filepath"
	"runtime"
	"strings"
)

// Recover, when deferred, turns a panic into an error that says where it began.
// Every goroutine that the library starts needs it, since no recover of the
// caller's reaches there.
func Recover(err *error) {
	switch cause := recover().(type) {
	case nil:
	case *panicError: // passed on from another goroutine
		*err = cause
	default:
		*err = &panicError{fmt.Sprintf("panic: %v%s", cause, origin())}
	}
}

// Guard calls do, and returns its panic as an error.
func Guard(do func() error) (err error) {
	defer Recover(&err)
	return do()
}

type panicError struct{ text string }

func (e *panicError) Error() string { return e.text }

// origin names the function that panicked: the first on the stack, below Recover, that is not the runtime's.
func origin() string {
	var callers [16]uintptr
	frames := runtime.CallersFrames(callers[:runtime.Callers(3, callers[:])])
	for more := true; more; {
		var frame runtime.Frame
		if frame, more = frames.Next(); frame.Function != "" && !strings.HasPrefix(frame.Function, "runtime.") && !strings.HasPrefix(frame.Function, "internal/") {
			return fmt.Sprintf(" (in %s, %s:%d)", filepath.Base(frame.Function), filepath.Base(frame.File), frame.Line)
		}
	}
	return ""
}
