// Package acceptance tests the real command, with real plugin processes.
package acceptance

import (
	"testing"

	"asqn/host/internal/testbin"
)

func TestMain(m *testing.M) { testbin.Main(m) }
