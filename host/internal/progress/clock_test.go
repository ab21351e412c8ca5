package progress

import (
	"strings"
	"testing"
	"time"
)

// leftAfter reads a clock once a second, and returns its last estimate.
func leftAfter(seconds int, state func(second int) State) time.Duration {
	c := newClock(time.Unix(0, 0), state(0))
	var r reading
	for second := 1; second <= seconds; second++ {
		r = c.read(time.Unix(int64(second), 0), state(second))
	}
	return r.left
}

func TestTimeLeft(t *testing.T) {
	for name, c := range map[string]struct {
		seconds int
		state   func(second int) State
		want    time.Duration
	}{
		"no call yet":   {5, func(int) State { return State{Budget: 100} }, unknown},
		"a steady pace": {10, func(s int) State { return State{Calls: 2 * s, Budget: 100} }, 40 * time.Second},
		"between calls": {150, func(s int) State { return State{Calls: s / 60, Budget: 10} }, 450 * time.Second},
		"a stall":       {21, func(s int) State { return State{Calls: min(s, 10), Budget: 100} }, 179 * time.Second},
		"a near deadline": {
			10, func(s int) State { return State{Calls: s, Budget: 100, Deadline: time.Unix(15, 0)} }, 5 * time.Second,
		},
		"after a replay": {13, func(s int) State {
			return State{Calls: 1000*min(s, 3) + max(0, s-3), Budget: 3100, Replaying: s < 3}
		}, 90 * time.Second},
		"more workers": {300, func(s int) State { return State{Calls: s + 9*max(0, s-100), Budget: 3100} }, 100 * time.Second},
		"late workers": {110, func(s int) State {
			if s <= 100 {
				return State{Budget: 100, Note: "no worker is connected"}
			}
			return State{Calls: s - 100, Budget: 100}
		}, 90 * time.Second},
		"centuries": {60, func(s int) State { return State{Calls: s / 60, Budget: 2e9} }, longest},
	} {
		if got := leftAfter(c.seconds, c.state); got != c.want {
			t.Errorf("%s: %v left, want %v", name, got, c.want)
		}
	}
}

func TestAPipeGetsFewLinesAndEachNoteAtOnce(t *testing.T) {
	var log strings.Builder
	view := &lines{out: &log}
	view.show(reading{elapsed: time.Second})
	if log.Len() > 0 {
		t.Fatalf("a short run printed %q", log.String())
	}
	view.show(reading{State: State{Note: "no worker"}, elapsed: time.Second + tick})
	if !strings.HasSuffix(log.String(), "; no worker\n") {
		t.Fatalf("got %q", log.String())
	}
	for elapsed := 2 * time.Second; elapsed < time.Hour; elapsed += tick {
		view.show(reading{State: State{Note: "no worker"}, elapsed: elapsed})
	}
	if n := strings.Count(log.String(), "\n"); n < 15 || n > 30 {
		t.Errorf("an hour gave %d lines", n)
	}
}
