package spikeloop

import (
	"fmt"
	"strings"
)

// Port is a named group of channels, which are called NAME/0, NAME/1 and so on. If the port has
// only one channel, that is called NAME.
type Port struct {
	Name string
	Size int
}

// Ports lists a body's sensor ports or its actuator ports. The channels are numbered from 0,
// through all of the ports in turn.
type Ports []Port

// Count returns the number of channels.
func (ports Ports) Count() int {
	count := 0
	for _, port := range ports {
		count += port.Size
	}
	return count
}

// Names returns the name of each channel, by its number.
func (ports Ports) Names() []string {
	var names []string
	for _, port := range ports {
		if port.Size == 1 {
			names = append(names, port.Name)
			continue
		}
		for index := 0; index < port.Size; index++ {
			names = append(names, fmt.Sprintf("%s/%d", port.Name, index))
		}
	}
	return names
}

// Channel returns the number of the channel with this name, such as "left" or "heading/3".
func (ports Ports) Channel(name string) (int, error) {
	for channel, known := range ports.Names() {
		if known == name {
			return channel, nil
		}
	}
	known := convertEach(ports, func(port Port) string {
		if port.Size == 1 {
			return port.Name
		}
		return fmt.Sprintf("%s/0-%d", port.Name, port.Size-1)
	})
	return 0, ErrNotFound.withf("there is no channel %q. Known: %s", name, strings.Join(known, ", "))
}
