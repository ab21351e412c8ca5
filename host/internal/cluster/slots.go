package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// pullTime is below ackWait, so a batch is never redelivered to the pull of a worker
// that vanished with it.
const pullTime = 5 * time.Second

// work keeps every slot busy until ctx ends.
func (v *visit) work(ctx context.Context) {
	js, err := jetstream.New(v.conn)
	if err != nil {
		v.abort(err)
		return
	}
	for ctx.Err() == nil {
		attempt, cancel := context.WithTimeout(ctx, beat)
		consumer, err := js.Consumer(attempt, v.offer.Session.stream(), consumerName)
		cancel()
		if err == nil {
			for range v.simulator.Slots {
				v.tasks.Go(func() { v.pull(ctx, consumer) })
			}
			return
		}
		v.logger.Info("cannot reach the run's queue", "cause", err)
		pause(ctx, retryEvery)
	}
}

// pull is one slot. It takes a batch only when it is free, so none waits behind a slow one.
func (v *visit) pull(ctx context.Context, consumer jetstream.Consumer) {
	for ctx.Err() == nil {
		attempt, cancel := context.WithTimeout(ctx, pullTime)
		msg, err := consumer.Next(jetstream.FetchContext(attempt))
		cancel()
		switch {
		case err == nil:
			v.take(ctx, msg)
		case !errors.Is(err, nats.ErrTimeout):
			pause(ctx, retryEvery)
		}
	}
}
