package cluster

import (
	"maps"
	"sync"
	"time"
)

// A roster is the workers that a session has heard from.
type roster struct {
	mu      sync.Mutex
	members map[string]member
	// trusted outlasts membership: values from a worker that was cut off still count.
	trusted map[string]bool
	// arrival is when the latest worker first spoke.
	arrival time.Time
	counted time.Time
	count   headcount
}

type member struct {
	slots    int
	standing standing
	local    bool
	heard    time.Time
}

// A headcount is of the workers that are alive.
type headcount struct {
	// slots includes the host's own. The others are of remote workers.
	slots, working, joining int
}

func newRoster() *roster {
	return &roster{members: map[string]member{}, trusted: map[string]bool{}, arrival: time.Now()}
}

// note records a verdict, and reports whether the worker's standing has changed.
func (r *roster) note(h hello, now standing, local bool) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	before, known := r.members[h.Worker]
	if !known && !local {
		r.arrival = time.Now()
	}
	r.members[h.Worker] = member{slots: h.Slots, standing: now, local: local, heard: time.Now()}
	if now == admitted {
		r.trusted[h.Worker] = true
	}
	if before.standing != now {
		r.counted = time.Time{}
	}
	return before.standing != now
}

func (r *roster) remove(worker string) {
	r.mu.Lock()
	defer r.mu.Unlock()
	delete(r.members, worker)
	r.counted = time.Time{}
}

func (r *roster) trusts(worker string) bool {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.trusted[worker]
}

// headcount is asked for with every batch, so it counts anew only now and then.
func (r *roster) headcount() headcount {
	r.mu.Lock()
	defer r.mu.Unlock()
	if time.Since(r.counted) < retryEvery {
		return r.count
	}
	maps.DeleteFunc(r.members, func(_ string, m member) bool { return time.Since(m.heard) > ackWait })
	r.counted, r.count = time.Now(), headcount{}
	for _, m := range r.members {
		if m.standing == admitted {
			r.count.slots += m.slots
		}
		switch {
		case m.local:
		case m.standing == admitted:
			r.count.working++
		case m.standing == waiting || m.standing == checking:
			r.count.joining++
		}
	}
	return r.count
}

func (r *roster) sinceArrival() time.Duration {
	r.mu.Lock()
	defer r.mu.Unlock()
	return time.Since(r.arrival)
}
