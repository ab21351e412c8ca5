package acceptance

import (
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/json"
	"encoding/pem"
	"math/big"
	"net"
	"os"
	"slices"
	"strings"
	"time"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/nats-io/nkeys"

	"asqn/host/internal/testbin"
)

// sure is for the steps that set a test up, which have no reason to fail.
func sure[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

// certificate writes NAME.crt and NAME.key, self-signed for loopback.
func (r rig) certificate(name string) tls.Certificate {
	public, private, _ := ed25519.GenerateKey(nil)
	template := &x509.Certificate{
		SerialNumber: big.NewInt(1), NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)},
	}
	certificate := sure(x509.CreateCertificate(rand.Reader, template, template, public, private))
	key := sure(x509.MarshalPKCS8PrivateKey(private))
	return sure(tls.LoadX509KeyPair(
		r.Write(name+".crt", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: certificate}))),
		r.Write(name+".key", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key}))),
	))
}

// server starts a NATS server such as a site would have.
func (r rig) server(options *server.Options) *server.Server {
	options.Host, options.Port, options.NoSigs, options.NoLog = "127.0.0.1", server.RANDOM_PORT, true, true
	options.JetStream, options.StoreDir, options.AuthTimeout, options.TLSTimeout = true, r.t.TempDir(), 60, 60
	s := sure(server.NewServer(options))
	s.Start()
	r.t.Cleanup(s.Shutdown)
	if !s.ReadyForConnections(time.Minute) {
		r.t.Fatal("the server did not start")
	}
	return s
}

// operator returns options that admit only the user of user.creds, to an account without memory storage.
func (r rig) operator() *server.Options {
	operator, resolver := sure(nkeys.CreateOperator()), &server.MemAccResolver{}
	account := func(limits jwt.JetStreamLimits) nkeys.KeyPair {
		keys := sure(nkeys.CreateAccount())
		claims := jwt.NewAccountClaims(sure(keys.PublicKey()))
		claims.Limits.JetStreamLimits = limits
		_ = resolver.Store(claims.Subject, sure(claims.Encode(operator)))
		return keys
	}
	system := account(jwt.JetStreamLimits{})
	users := account(jwt.JetStreamLimits{
		DiskStorage: 1 << 30, Streams: -1, Consumer: -1, MaxAckPending: 1000, MaxBytesRequired: true,
	})
	user := sure(nkeys.CreateUser())
	signed := sure(jwt.NewUserClaims(sure(user.PublicKey())).Encode(users))
	r.Write("user.creds", string(sure(jwt.FormatUserConfig(signed, sure(user.Seed())))))
	return &server.Options{
		TrustedKeys: []string{sure(operator.PublicKey())}, AccountResolver: resolver, SystemAccount: sure(system.PublicKey()),
	}
}

func ownServerWithTLS(r rig) {
	want := r.local()
	r.certificate("host")
	r.certificate("node")
	host, url := r.listen("--tls-cert", "host.crt", "--tls-key", "host.key")
	r.worker(url, "").Wait().Want(2, "is not trusted", "--tls-ca")
	host.Stop(os.Interrupt).Want(130)

	host = r.Start("resume", "run", "--tls-ca", "node.crt")
	r.worker(url, "", "model.py", "--tls-ca", "host.crt").Wait().Want(2, "refused the TLS connection")
	mutual := r.worker(url, "NAME=mutual HOLD=10", "run/study.toml",
		"--tls-ca", "host.crt", "--tls-cert", "node.crt", "--tls-key", "node.key")
	r.says(mutual, "joined")
	r.held("held10-mutual")
	mutual.Stop(os.Interrupt).Want(130)
	host.Stop(os.Interrupt).Want(130)

	host = r.Start("resume", "run", "--tls-ca", "", "--json")
	r.says(host, "start workers with")
	r.Run("worker", "--connect", url, "run/study.toml").Want(0)
	testbin.SameResult(r.t, want, host.Wait().Want(0).Result())
}

func sharedServer(r rig) {
	wantA, wantB, wantC := r.local(), r.local("--set", "shift=2"), r.local("--seed", "5")
	options := r.operator()
	options.TLSConfig = &tls.Config{Certificates: []tls.Certificate{r.certificate("site")}}
	site := r.server(options)
	url, access := site.ClientURL(), []string{"--creds", "user.creds", "--tls-ca", "site.crt"}
	run := slices.Concat(clusterRun, []string{"--nats", url, "--workers", "0"}, access)
	r.Run(append(clusterRun, "--nats", url, "--tls-ca", "site.crt")...).Want(2, "--creds")

	a, _ := r.host("a", run...)
	workerB := r.worker(url, "", append(access, "model.py", "--set", "shift=2", "--wait", "3m")...)
	r.says(workerB, "looking for another run")
	b, _ := r.host("b", append(run, "--set", "shift=2")...)
	c, _ := r.host("c", append(run, "--seed", "5")...)
	c.Stop(os.Kill)
	c = r.Start("resume", "c", "--json")
	r.says(c, "start workers with")
	// One worker is enough for two runs of the same problem.
	workerAC := r.worker(url, "", append(access, "model.py")...)

	testbin.SameResult(r.t, wantA, a.Wait().Want(0).Result())
	testbin.SameResult(r.t, wantB, b.Wait().Want(0).Result())
	testbin.SameResult(r.t, wantC, c.Wait().Want(0).Result())
	workerB.Wait().Want(0)
	workerAC.Wait().Want(0)
	if streams := sure(site.Jsz(nil)).Streams; streams != 0 {
		r.t.Errorf("%d streams are left on the server", streams)
	}
}

// restartedServer loses the queue, with batches on it.
func restartedServer(r rig) {
	want, link := r.local(), newWire(r.t)
	start := func() { link.leadTo(r.server(&server.Options{Username: "ada", Password: "s3cret"}).ClientURL()) }
	start()
	url := strings.Replace(link.url(), "//", "//ada:s3cret@", 1)
	host, _ := r.host("run", append(clusterRun, "--nats", url, "--workers", "0")...)
	worker := r.worker(url, "NAME=a HOLD=3")
	r.held("held3-a")
	link.leadTo("")
	r.says(host, "cut off from the NATS server")
	start()
	r.Write("go3", "")
	testbin.SameResult(r.t, want, host.Wait().Want(0).Result())
	worker.Wait().Want(0)
	if strings.Contains(host.Stderr()+worker.Stderr()+r.Read("run/cluster.json")+r.Read("run/report.html"), "s3cret") {
		r.t.Error("the password shows")
	}
}

func malformedMessages(r rig) {
	want := r.local()
	host, url := r.listen()
	worker := r.worker(url, "NAME=a HOLD=10")
	r.held("held10-a")
	var state struct{ Session string }
	_ = json.Unmarshal([]byte(r.Read("run/cluster.json")), &state)
	conn := sure(nats.Connect(url, nats.Token(strings.TrimSpace(r.Read("run/token"))), nats.Timeout(time.Minute)))
	defer conn.Close()
	for _, message := range []string{
		"", "\x00\xff", "null", "[]", `{"protocol":1}`, `{"protocol":2,"body":{}}`, `{"protocol":1,"body":{"worker":7}}`,
		`{"protocol":1,"body":{"id":1,"bases":["AAAAAAAAAAA="],"points":[{"index":5}],"seeds":[1],"values":"AAAAAAAAAAA="}}`,
		`{"protocol":1,"body":{"worker":"0123456789ab","batch":9,"delivery":1,"chunks":[{"first":0,"values":"AAAAAAAAAAA="}]}}`,
	} {
		for _, subject := range []string{"hello", "report", "end"} {
			_ = conn.PublishRequest("asqn."+state.Session+"."+subject, "nobody", []byte(message))
		}
		_ = conn.Publish("asqn.find", []byte(message))
		ctx, cancel := context.WithTimeout(r.t.Context(), time.Minute)
		sure(sure(jetstream.New(conn)).Publish(ctx, "asqn."+state.Session+".work", []byte(message)))
		cancel()
	}
	r.Write("go10", "")
	testbin.SameResult(r.t, want, host.Wait().Want(0).Result())
	worker.Wait().Want(0, "dropping a malformed batch")
}
