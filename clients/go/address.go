package spikeloop

import (
	"net"
	"regexp"
	"strconv"
	"strings"
)

// DefaultAddress is where `spikeloop serve` listens unless it is told otherwise.
const DefaultAddress = "127.0.0.1:7457"

const longestSocketPath = 107 // [bytes]

var hostName = regexp.MustCompile(`^[\w.-]+$`)

type address struct {
	socket string // The path of a unix socket, if it is one.
	local  bool
}

func parseAddress(text string) (address, error) {
	if path := strings.TrimPrefix(text, "unix:"); path != text {
		if path == "" || len(path) > longestSocketPath {
			return address{}, ErrInvalidArgument.withf(
				"the path of a unix socket has 1 to %d bytes; %q does not", longestSocketPath, path)
		}
		return address{socket: path, local: true}, nil
	}
	host, port, splitErr := net.SplitHostPort(text)
	number, portErr := strconv.ParseUint(port, 10, 16)
	ip := net.ParseIP(host)
	if splitErr != nil || portErr != nil || number == 0 || (ip == nil && !hostName.MatchString(host)) {
		return address{}, ErrInvalidArgument.withf(
			"%q is not an address; write HOST:PORT, such as %s, or unix:PATH", text, DefaultAddress)
	}
	return address{local: host == "localhost" || ip.IsLoopback()}, nil
}
