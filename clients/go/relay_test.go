package spikeloop_test

import (
	"net"
	"sync"
	"testing"
)

const requests, replies = "requests", "replies"

// relay is a network between clients and a server, which loses things on request.
type relay struct {
	address string
	mutex   sync.Mutex
	clients []net.Conn
	losing  string
	lost    bool
}

func relayTo(t *testing.T, server string) *relay {
	listener := must(net.Listen("tcp", anyPort))
	t.Cleanup(func() { _ = listener.Close() })
	r := &relay{address: listener.Addr().String()}
	go func() {
		for {
			near, err := listener.Accept()
			if err != nil {
				return
			}
			far, err := net.Dial("tcp", server)
			if err != nil {
				_ = near.Close()
				continue
			}
			r.locked(func() { r.clients = append(r.clients, near) })
			go r.pass(near, far, requests)
			go r.pass(far, near, replies)
		}
	}()
	return r
}

// lose makes the requests or the replies vanish, until the next cut.
func (r *relay) lose(what string) { r.locked(func() { r.losing = what }) }

func (r *relay) hasLost() (lost bool) {
	r.locked(func() { lost = r.lost })
	return lost
}

// cut is noticed only by the clients: to the server, their agents still seem attached.
func (r *relay) cut() {
	r.locked(func() {
		for _, client := range r.clients {
			_ = client.Close()
		}
		r.clients, r.losing, r.lost = nil, "", false
	})
}

func (r *relay) pass(from, to net.Conn, what string) {
	for buffer := make([]byte, 1<<16); ; {
		size, err := from.Read(buffer)
		if err != nil {
			return
		}
		r.locked(func() {
			if r.losing == what {
				r.lost, size = true, 0
			}
		})
		_, _ = to.Write(buffer[:size])
	}
}

func (r *relay) locked(work func()) {
	r.mutex.Lock()
	defer r.mutex.Unlock()
	work()
}
