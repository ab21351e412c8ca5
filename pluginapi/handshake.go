package pluginapi

import (
	"context"

	"github.com/hashicorp/go-plugin"
	"google.golang.org/grpc"

	"asqn/pluginapi/internal/wire"
)

const (
	protocolVersion = 1
	pluginKey       = "simulator"
)

var handshake = plugin.HandshakeConfig{
	ProtocolVersion:  protocolVersion,
	MagicCookieKey:   "ASQN_PLUGIN_COOKIE",
	MagicCookieValue: "asqn-simulator",
}

// versions lists the protocols that this release speaks; go-plugin picks the
// newest that both sides share. The host's side passes no server.
func versions(s *server) map[int]plugin.PluginSet {
	return map[int]plugin.PluginSet{protocolVersion: {pluginKey: &binding{server: s}}}
}

// binding connects the Simulator service to go-plugin.
type binding struct {
	plugin.NetRPCUnsupportedPlugin
	server *server
}

func (b *binding) GRPCServer(_ *plugin.GRPCBroker, s *grpc.Server) error {
	wire.RegisterSimulatorServer(s, b.server)
	return nil
}

func (*binding) GRPCClient(_ context.Context, _ *plugin.GRPCBroker, conn *grpc.ClientConn) (any, error) {
	return &Client{service: wire.NewSimulatorClient(conn)}, nil
}
