package cluster

import (
	"os"
	"strings"
	"testing"

	"asqn/host/internal/exit"
	"asqn/host/internal/runfolder"
	"asqn/host/internal/study"
)

func TestStoredState(t *testing.T) {
	const digest = "245ec997c99a0ccab2e31d690fabc71a"
	fixture, err := os.ReadFile("testdata/cluster-1.json")
	if err != nil {
		t.Fatal(err)
	}
	load := func(old, changed, digest string) (state, error) {
		folder := runfolder.Folder{Dir: t.TempDir()}
		if err := folder.Replace(stateFile, []byte(strings.Replace(string(fixture), old, changed, 1))); err != nil {
			t.Fatal(err)
		}
		return loadState(folder, digest)
	}
	s, err := load("", "", digest)
	if err != nil || s.Run != "b6f70715bec5" || !sameBits(s.Reference.X, []float64{1, 2}) || s.Reference.Value[0] != 3 {
		t.Fatalf("got %+v, %v", s, err)
	}
	if other, err := load("", "", "changed"); err != nil || other.Reference != nil || other.Run == s.Run || other.URL != s.URL {
		t.Errorf("with a changed simulator: %+v, %v", other, err)
	}
	for _, c := range [][3]string{{`: 1,`, `: 2,`, "newer asqn"}, {"AAAAAAAACEA=", "", "damaged"}, {"{", "", "damaged"}} {
		if _, err := load(c[0], c[1], digest); exit.Status(err) != exit.Usage || !strings.Contains(err.Error(), c[2]) {
			t.Errorf("%q: %v", c, err)
		}
	}
}

// listenAddress opens no socket, so this test is safe even if the rule is broken.
func TestListeningBeyondLoopbackTakesTLSOrInsecure(t *testing.T) {
	for listen, loopback := range map[string]bool{
		"127.0.0.1:4222": true, "localhost:0": true, "[::1]:1": true, ":4222": false, "0.0.0.0:0": false, "[::]:0": false,
	} {
		if _, err := listenAddress(t.Context(), study.Cluster{Listen: listen}); (err == nil) != loopback {
			t.Errorf("%s: %v", listen, err)
		}
		for _, flags := range []study.Cluster{{Listen: listen, Insecure: true}, {Listen: listen, TLSCert: "cert.pem"}} {
			if _, err := listenAddress(t.Context(), flags); err != nil {
				t.Errorf("%+v: %v", flags, err)
			}
		}
	}
}
