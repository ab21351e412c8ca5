// Command bridge lets the peers, which are Python programs, run the bundled plugins
// and be judged by the same code as asqn. It answers each line of JSON on stdin with
// one on stdout; null stands for a number that is not finite.
package main

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"

	"asqn/host/bench/internal/trial"
	"asqn/host/internal/grid"
	"asqn/host/internal/process"
)

type request struct {
	// Do is cases, open, means or judge. The last two concern the case opened last.
	Do     string        `json:"do"`
	Case   trial.Case    `json:"case"`
	Points [][]float64   `json:"points"`
	Seeds  []int64       `json:"seeds"`
	Visits []trial.Visit `json:"visits"`
}

type bridge struct{ subject *trial.Subject }

func main() {
	process.ServeJanitorIfAsked()
	if err := serve(context.Background(), os.Stdin, os.Stdout); err != nil {
		fmt.Fprintln(os.Stderr, "bridge:", err)
		os.Exit(1)
	}
}

func serve(ctx context.Context, in io.Reader, out io.Writer) error {
	var b bridge
	defer b.close()
	requests, answers := json.NewDecoder(in), json.NewEncoder(out)
	for {
		var r request
		if err := requests.Decode(&r); errors.Is(err, io.EOF) {
			return nil
		} else if err != nil {
			return err
		}
		answer, err := b.answer(ctx, r)
		if err != nil {
			return fmt.Errorf("%s: %w", r.Do, err)
		}
		if err := answers.Encode(answer); err != nil {
			return err
		}
	}
}

func (b *bridge) answer(ctx context.Context, r request) (any, error) {
	switch {
	case r.Do == "cases":
		return map[string][]trial.Case{"models": trial.Models(), "more-wild": trial.MoreWild()}, nil
	case r.Do == "open":
		return b.open(ctx, r.Case)
	case r.Do == "means" && b.subject != nil:
		means, err := b.subject.Means(ctx, r.Points, r.Seeds)
		return nullable(means...), err
	case r.Do == "judge" && b.subject != nil && len(r.Visits) > 0:
		outcome, err := b.subject.Judge(ctx, r.Visits)
		return map[string]any{"score": nullable(outcome.Score)[0], "solved_at": outcome.SolvedAt}, err
	}
	return nil, errors.New("the request is unknown or incomplete, or no case is open")
}

func (b *bridge) open(ctx context.Context, c trial.Case) (any, error) {
	b.close()
	subject, err := trial.Open(ctx, c)
	if err != nil {
		return nil, err
	}
	b.subject = subject
	problem := subject.Problem
	return map[string]any{
		"start": problem.Start, "lower": nullable(problem.Lower...), "upper": nullable(problem.Upper...), "budget": subject.Budget,
	}, nil
}

func (b *bridge) close() {
	if b.subject != nil {
		b.subject.Close()
		b.subject = nil
	}
}

func nullable(values ...float64) []*float64 {
	out := make([]*float64, len(values))
	for i, value := range values {
		if !grid.Failed(value) {
			out[i] = &values[i]
		}
	}
	return out
}
