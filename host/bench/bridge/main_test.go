package main

import (
	"bytes"
	"encoding/json"
	"math"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"asqn/host/internal/testbin"
)

func TestMain(m *testing.M) { testbin.Main(m) }

// converse sends requests to the real bridge, and decodes its answers.
func converse(t *testing.T, requests string, answers ...any) {
	t.Helper()
	user := testbin.NewUser(t)
	user.Env = append(user.Env, "ASQN_PLUGIN_PATH="+filepath.Dir(testbin.Build(t, "plugins/models", "asqn-plugin-models")))
	command := user.Command(testbin.Build(t, "host/bench/bridge", "bridge"))
	command.Stdin = strings.NewReader(requests)
	output, err := command.Output()
	if err != nil {
		t.Fatal(err)
	}
	decoder := json.NewDecoder(bytes.NewReader(output))
	for _, answer := range answers {
		if err := decoder.Decode(answer); err != nil {
			t.Fatalf("%v in %s", err, output)
		}
	}
}

func TestARunIsSolvedFromWhenItStaysWithinTheTolerance(t *testing.T) {
	var problem struct{ Budget int }
	var outcome struct {
		Score    float64
		SolvedAt []int `json:"solved_at"`
	}
	// The mean is 1/(x − 1) + x/2. These points leave 1, 0, 0.067, 0.007 and 2e-6 of the start's error.
	converse(t, `{"do": "open", "case": {"target": "models", "options": {"model": "mm1"}}}
		{"do": "judge", "visits": [{"calls": 0, "x": [6]}, {"calls": 10, "x": [2.41421356]}, {"calls": 20, "x": [3]},
			{"calls": 40, "x": [2.584]}, {"calls": 80, "x": [2.417]}]}`, &problem, &outcome)
	if want := 1/1.417 + 2.417/2; problem.Budget != 1000 || math.Abs(outcome.Score-want) > 1e-12 {
		t.Errorf("budget %d and score %v, want 1000 and %v", problem.Budget, outcome.Score, want)
	}
	if want := []int{10, 40, 80, 0}; !slices.Equal(outcome.SolvedAt, want) {
		t.Errorf("solved at %v, want %v", outcome.SolvedAt, want)
	}
}

func TestMeansAreMinimisedAndNullForAFailure(t *testing.T) {
	var profit, failing []*float64
	converse(t, `{"do": "open", "case": {"target": "models", "options": {"model": "newsvendor"}}}
		{"do": "means", "points": [[1]], "seeds": [1, 2]}
		{"do": "open", "case": {"target": "models", "options": {"model": "tandem"}}}
		{"do": "means", "points": [[2, 2, 0.5], [2, 2, 2]], "seeds": [1, 2]}`, new(any), &profit, new(any), &failing)
	if *profit[0] != -6 || failing[0] != nil || failing[1] == nil {
		t.Errorf("one item sold gives %v, want -6; an unstable and a stable line give %v", *profit[0], failing)
	}
}
