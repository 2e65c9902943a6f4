"""Writes a live session's recording to a file."""

import contextlib
import threading
from pathlib import Path
from typing import BinaryIO

from spikeloop._closing import Closing
from spikeloop._connection import Connection
from spikeloop._proto import spikeloop_pb2 as pb


class Recorder(Closing):
    """Records in the background, from when it is made. `Session.record` makes one."""

    def __init__(self, connection: Connection, session: str, path: Path, hold: bool) -> None:
        self._request = pb.RecordRequest(session=session, hold_session=hold)
        self._stopping = False
        self._failure: Exception | None = None
        self._stream = connection.converse("Record", pb.Chunk)
        try:
            # In this order, so that a refusal leaves an older file alone.
            first = self._stream.exchange(self._request)
            file = path.open("wb")
        except BaseException:
            self._stream.cancel()
            raise
        self._writer = threading.Thread(
            target=self._write, args=(file, first), name="spikeloop recorder", daemon=True
        )
        self._writer.start()

    @property
    def running(self) -> bool:
        """False once it is closed, its session has ended, or it has failed."""
        return self._writer.is_alive()

    def close(self) -> None:
        """Ends the recording at the present frame. Raises what has ended it early, if anything."""
        self._stopping = True
        self._writer.join()
        failure, self._failure = self._failure, None
        if failure is not None:
            raise failure

    def _write(self, file: BinaryIO, chunk: pb.Chunk) -> None:
        try:
            with file, contextlib.closing(self._stream):
                while True:
                    file.write(chunk.data)
                    file.flush()
                    if chunk.last:
                        return
                    self._request.stop = self._stopping
                    chunk = self._stream.exchange(self._request)
        except Exception as failure:
            self._failure = failure
