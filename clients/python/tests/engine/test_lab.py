"""The lab of a session, as HTTP. clients/web/test/notebook.spec.ts opens it in a browser."""

import socket
import struct
import urllib.error
import urllib.request

import pytest

import spikeloop
from spikeloop._proto import spikeloop_pb2 as pb
from spikeloop.local_server import find_program
from support import program, started

OPENER = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def fetch(url, message=None, token=None):
    headers = {"content-type": "application/grpc-web+proto", "authorization": f"Bearer {token}"}
    data = message and struct.pack(">BI", 0, message.ByteSize()) + message.SerializeToString()
    try:
        reply = OPENER.open(urllib.request.Request(url, data, headers))
    except urllib.error.HTTPError as error:
        reply = error
    with reply:
        return reply.status, reply.headers, reply.read()


@pytest.mark.every_transport
def test_the_page_steers_the_session_only_with_its_token(session):
    with session.lab(height=300) as lab:
        assert lab.url in lab._repr_html_() and "300px" in lab._repr_html_()
        assert session.lab().url == lab.url
        page, token = lab.url.split("#/sessions/s?token=")
        pace = page + "spikeloop.v1.Spikeloop/SetPace"
        assert fetch(pace, pb.SetPaceRequest(session="s", paused=True))[0] == 401
        assert not session.info().paused
        assert b"status: 0" in fetch(pace, pb.SetPaceRequest(session="s", paused=True), token)[2]
        assert session.info().paused
        assert b"unknown session 't'" in fetch(pace, pb.SetPaceRequest(session="t"), token)[2]
        assert "frame-ancestors" not in fetch(page)[1]["Content-Security-Policy"]
    with pytest.raises(urllib.error.URLError):
        fetch(page)
    assert session.info().paused


def test_a_port_in_use_is_named(session):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        with pytest.raises(spikeloop.SpikeloopError, match=f"127.0.0.1:{port}"):
            session.lab(port=port)


def test_the_command_shows_a_server_and_without_a_token_allows_no_frame(server, session):
    flags = "--connect", server.address, "--web", "127.0.0.1:0", "--no-browser"
    with started(find_program(), "lab", *flags) as front:
        page = front.stdout.readline().split()[-1]
        assert "frame-ancestors 'none'" in fetch(page)[1]["Content-Security-Policy"]
        info = fetch(page + "spikeloop.v1.Spikeloop/GetSession", pb.SessionName(name="s"))[2]
        assert session.info().id.encode() in info
    assert "leave out CONFIG" in program("lab", "grid3", *flags, status=2).stderr
    server.close()
    assert "no server answers" in program("lab", *flags, status=1).stderr
