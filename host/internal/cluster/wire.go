// Package cluster evaluates grids on other machines, through NATS JetStream.
//
// A run's [Host] puts batches on a work queue. A worker, [Serve], finds the run,
// passes its check, pulls batches and reports their values. JetStream queues,
// acknowledges and redelivers. docs/cluster.md describes the messages.
package cluster

import (
	"context"
	"crypto/rand"
	"encoding/base64"
	"encoding/binary"
	"encoding/hex"
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"regexp"
	"time"

	"github.com/nats-io/nats.go"
)

// protocol is the version of the messages. Within a version they only gain fields,
// and a new field's zero value means what its absence meant before.
const protocol = 1

const (
	// beat is the longest that a worker is silent about itself or about a batch.
	beat = 2 * time.Second
	// ackWait is the silence after which JetStream hands a batch to another worker.
	ackWait = 4 * beat
	// retryEvery paces all that a worker tries again: connecting, finding a run, a request.
	retryEvery = 200 * time.Millisecond
)

// findSubject is where every run on a server answers with an offer.
const findSubject = "asqn.find"

// A session is one host process's part of a run. It has its own subjects and stream,
// so nothing from before a resume can be mistaken for an answer.
type session string

func (s session) stream() string { return "ASQN_" + string(s) }
func (s session) work() string   { return "asqn." + string(s) + ".work" }
func (s session) hello() string  { return "asqn." + string(s) + ".hello" }
func (s session) report() string { return "asqn." + string(s) + ".report" }
func (s session) end() string    { return "asqn." + string(s) + ".end" }

var validID = regexp.MustCompile(`^[0-9a-f]{8,64}$`).MatchString

func newID() string {
	id := make([]byte, 6)
	_, _ = rand.Read(id) // it never fails
	return hex.EncodeToString(id)
}

// A message can tell whether its fields make sense.
type message interface{ valid() bool }

type envelope[T any] struct {
	Protocol int `json:"protocol"`
	Body     T   `json:"body"`
}

var errMalformed = errors.New("a malformed message")

// A protocolError is the version of a message that this release cannot read.
type protocolError int

func (e protocolError) Error() string {
	return fmt.Sprintf("the other side speaks version %d of the cluster protocol, and this asqn version %d; "+
		"use the same release for the run and its workers", int(e), protocol)
}

func encode[T message](body T) []byte {
	data, _ := json.Marshal(envelope[T]{protocol, body}) // no field can fail: every float is in a floats
	return data
}

func decode[T message](data []byte) (T, error) {
	var read envelope[T]
	var none T
	err := json.Unmarshal(data, &read)
	switch {
	case read.Protocol != protocol && read.Protocol != 0:
		return none, protocolError(read.Protocol)
	case err != nil || read.Protocol == 0 || !read.Body.valid():
		return none, errMalformed
	}
	return read.Body, nil
}

// ask makes one request.
func ask[Reply, Request message](ctx context.Context, conn *nats.Conn, subject string, request Request) (Reply, error) {
	ctx, cancel := context.WithTimeout(ctx, beat)
	defer cancel()
	reply, err := conn.RequestWithContext(ctx, subject, encode(request))
	if err != nil {
		var none Reply
		return none, err
	}
	return decode[Reply](reply.Data)
}

// floats travel as base64 of their little-endian bits, which keeps NaN and −0.
type floats []float64

func (f floats) MarshalText() ([]byte, error) {
	raw, err := binary.Append(nil, binary.LittleEndian, []float64(f))
	return base64.StdEncoding.AppendEncode(nil, raw), err
}

func (f *floats) UnmarshalText(text []byte) error {
	raw, err := base64.StdEncoding.AppendDecode(nil, text)
	if err != nil || len(raw)%8 != 0 {
		return errMalformed
	}
	*f = make(floats, len(raw)/8)
	for i := range *f {
		(*f)[i] = math.Float64frombits(binary.LittleEndian.Uint64(raw[8*i:]))
	}
	return nil
}

// pause reports whether d passed before ctx ended.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-ctx.Done():
		return false
	case <-time.After(d):
		return true
	}
}
