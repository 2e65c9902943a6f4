"""TCP relays in front of a server: one that loses chosen messages, and one that is slow."""

import contextlib
import queue
import select
import socket
import threading
import time

_DATA_FRAME = 0


class Relay:
    def __init__(self, address):
        host, _, port = address.rpartition(":")
        self._server = host, int(port)
        self._listener = socket.create_server(("127.0.0.1", 0))
        self.address = f"127.0.0.1:{self._listener.getsockname()[1]}"
        self.lose_next = None  # "request" or "reply"
        self.losses = 0
        threading.Thread(target=self._accept, daemon=True).start()

    def close(self):
        self._listener.shutdown(socket.SHUT_RDWR)
        self._listener.close()

    def _accept(self):
        with contextlib.suppress(OSError):
            while True:
                near, _ = self._listener.accept()
                threading.Thread(target=self._pump, args=(near,), daemon=True).start()

    def _pump(self, near):
        with contextlib.suppress(OSError), near, socket.create_connection(self._server) as far:
            ways = {near: (far, "request"), far: (near, "reply")}
            for end in ways:
                end.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            while True:
                for source in select.select(list(ways), [], [])[0]:
                    sink, way = ways[source]
                    data = source.recv(1 << 20)
                    if self.lose_next == way and _has_message(data):
                        self.lose_next = None
                        self.losses += 1
                        return
                    if not data:
                        return
                    sink.sendall(data)


class SlowRelay(Relay):
    """Takes in all that comes, as a large buffer does, and passes it on at a rate each way."""

    def __init__(self, address, bytes_a_second, piece=4096):
        self._rate, self._piece = bytes_a_second, piece
        self.silent = False  # It then passes nothing on.
        self.passed = 0
        super().__init__(address)

    def _pump(self, near):
        with contextlib.suppress(OSError), near, socket.create_connection(self._server) as far:
            ways = {near: queue.SimpleQueue(), far: queue.SimpleQueue()}
            threads = [
                threading.Thread(target=work, args=(ways[source], end), daemon=True)
                for source, sink in ((near, far), (far, near))
                for work, end in ((self._fill, source), (self._drip, sink))
            ]
            for thread in threads:
                thread.start()
            for thread in threads:
                thread.join()

    def _fill(self, buffer, source):
        with contextlib.suppress(OSError):
            while data := source.recv(self._piece):
                buffer.put(data)
        buffer.put(None)

    def _drip(self, buffer, sink):
        with contextlib.suppress(OSError):
            sink.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
            for data in iter(buffer.get, None):
                time.sleep(len(data) / self._rate)
                if not self.silent:
                    sink.sendall(data)
                    self.passed += len(data)
            sink.shutdown(socket.SHUT_RDWR)


def _has_message(data):
    """Whether any of these HTTP/2 frames carries data, unlike a ping."""
    while len(data) >= 9:
        if data[3] == _DATA_FRAME:
            return True
        data = data[9 + int.from_bytes(data[:3], "big") :]
    return False
