package process

import (
	"fmt"
	"net"
	"strconv"
	"strings"

	"github.com/hashicorp/go-plugin"

	"asqn/host/internal/exit"
	"asqn/pluginapi"
)

// attach connects to a plugin that its author started with --debug, and never ends it.
func attach(config *plugin.ClientConfig, command Command) (*Plugin, error) {
	const cure = "set it as the plugin printed it under --debug, or unset it"
	fields := strings.SplitN(command.Attach, "|", 4)
	if len(fields) != 4 {
		return nil, exit.BadInput("ASQN_REATTACH is %q; %s", command.Attach, cure)
	}
	pid, _ := strconv.Atoi(fields[0])
	version, _ := strconv.Atoi(fields[1])
	var address net.Addr = &net.UnixAddr{Net: "unix", Name: fields[3]}
	if tcp, err := net.ResolveTCPAddr(fields[2], fields[3]); err == nil {
		address = tcp
	}
	config.Reattach = &plugin.ReattachConfig{
		Protocol: plugin.ProtocolGRPC, ProtocolVersion: version, Addr: address, Pid: pid, Test: true,
	}
	p := &Plugin{label: command.Label, client: plugin.NewClient(config)}
	var err error
	if p.Client, err = pluginapi.Connect(p.client); err != nil {
		return nil, fmt.Errorf("cannot attach to the plugin in ASQN_REATTACH (%w); %s", err, cure)
	}
	return p, nil
}
