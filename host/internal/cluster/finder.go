package cluster

import (
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go"
)

// A finder asks a server for its runs.
type finder struct {
	conn *nats.Conn
	// inbox outlives a look, so that offers count even over a slow link.
	inbox   string
	replies chan *nats.Msg
}

type find struct{}

func (find) valid() bool { return true }

func newFinder(conn *nats.Conn) (*finder, error) {
	f := &finder{conn: conn, inbox: conn.NewInbox(), replies: make(chan *nats.Msg, 1024)}
	_, err := conn.ChanSubscribe(f.inbox, f.replies)
	return f, err
}

// find takes one look. Its error is that of a run with another version of the protocol.
func (f *finder) find(ctx context.Context) (offers []offer, unreadable error) {
	_ = f.conn.PublishRequest(findSubject, f.inbox, encode(find{})) // without a connection there are no offers
	for timeUp := time.After(retryEvery); ; {
		select {
		case msg := <-f.replies:
			o, err := decode[offer](msg.Data)
			switch {
			case errors.As(err, new(protocolError)):
				unreadable = err
			case err != nil:
			case o.Shared:
				offers = append(offers, o)
			default:
				return []offer{o}, nil
			}
		case <-timeUp:
			return offers, unreadable
		case <-ctx.Done():
			return nil, nil
		}
	}
}
