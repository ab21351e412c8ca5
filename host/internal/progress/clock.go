package progress

import "time"

const (
	unknown = time.Duration(-1)
	// longest keeps a huge budget on a slow simulator from overflowing a Duration.
	longest = 100 * 365 * 24 * time.Hour
	// shortestWindow is the least time over which a change of pace is believed.
	shortestWindow = 20 * time.Second
)

// A reading is a state with its times.
type reading struct {
	State
	elapsed time.Duration
	// left is the time until the budget or the deadline ends the run, or unknown.
	left time.Duration
}

type mark struct {
	at    time.Time
	calls int
}

// A clock estimates the time left from the recent pace, since workers come and
// go, and a call's cost changes with x.
type clock struct {
	start time.Time
	// The pace is measured from oldest to latest. Middle is the next oldest.
	oldest, middle, latest mark
	// gap is the wait that came before the latest calls.
	gap       time.Duration
	replaying bool
}

func newClock(now time.Time, state State) *clock {
	here := mark{now, state.Calls}
	return &clock{start: now, oldest: here, middle: here, latest: here, replaying: state.Replaying}
}

func (c *clock) read(now time.Time, state State) reading {
	c.advance(now, state)
	left := c.untilSpent(now, state.Budget)
	if !state.Deadline.IsZero() {
		if limit := max(0, state.Deadline.Sub(now)); left == unknown || limit < left {
			left = limit
		}
	}
	return reading{State: state, elapsed: now.Sub(c.start), left: left}
}

func (c *clock) advance(now time.Time, state State) {
	here := mark{now, state.Calls}
	waiting := state.Note != "" && state.Calls == c.oldest.calls
	switch {
	case state.Replaying || c.replaying || waiting || state.Calls < c.latest.calls:
		c.oldest, c.middle, c.latest = here, here, here
	case state.Calls > c.latest.calls:
		c.gap, c.latest = now.Sub(c.latest.at), here
		if now.Sub(c.middle.at) > max(shortestWindow, now.Sub(c.start)/4) {
			c.oldest, c.middle = c.middle, here
		}
	}
	c.replaying = state.Replaying
}

func (c *clock) untilSpent(now time.Time, budget int) time.Duration {
	calls := c.latest.calls - c.oldest.calls
	if calls == 0 || budget == 0 {
		return unknown
	}
	// The time counts down through a wait as long as the last. A longer one slows the pace.
	waited := min(now.Sub(c.latest.at), c.gap)
	perCall := float64(now.Sub(c.oldest.at)-waited) / float64(calls)
	return max(0, time.Duration(min(perCall*float64(budget-c.latest.calls), float64(longest)))-waited)
}
