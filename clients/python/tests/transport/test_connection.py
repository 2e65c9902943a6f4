"""Addresses, TLS, the token, proxies, and forked processes."""

import os
import select
import socket
import ssl

import pytest

import spikeloop
from spikeloop import Client
from support import python_command, run, wait_until


def certify(folder, name, names="IP:127.0.0.1,DNS:localhost", days=1):
    """With -1 days, it has expired."""
    files = folder / f"{name}.pem", folder / f"{name}.key"
    ask = f"req -new -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -subj /CN={name}"
    request = run(
        "openssl", *ask.split(), "-addext", f"subjectAltName={names}", "-keyout", files[1]
    )
    sign = f"x509 -req -copy_extensions copy -days {days}"
    run("openssl", *sign.split(), "-key", files[1], "-out", files[0], input=request.stdout)
    return files


def secure_address(start_server, files):
    return start_server(args=["--tls-cert", files[0], "--tls-key", files[1]]).address


def test_tls_and_the_token_guard_calls_and_streams(start_server, tmp_path):
    certificate, key = certify(tmp_path, "server")
    address = start_server(
        token="sesame", args=["--tls-cert", certificate, "--tls-key", key]
    ).address
    client = Client(address, tls_ca=certificate, token="sesame")
    session = client.create_session("grid")
    with session.attach() as link, session.record(tmp_path / "recording"):
        assert link.step().frame == session.view().observation.frame == 1
    assert client.restore(session.save()).info().frames == 2
    assert "sesame" not in repr((client, session, client._connection.endpoint))

    for token in ("", "wrong"):
        with pytest.raises(spikeloop.AuthenticationError, match="token"):
            Client(address, tls_ca=certificate, token=token).sessions()
    for trust in ({}, {"tls": True}, {"tls_ca": certify(tmp_path, "stranger")[0]}):
        with pytest.raises(spikeloop.UnavailableError, match="TLS"):
            Client(address, token="sesame", **trust).sessions()


def test_a_failed_handshake_names_its_cause(start_server, server, tmp_path):
    good, old = certify(tmp_path, "good"), certify(tmp_path, "old", days=-1)
    other = certify(tmp_path, "other", "DNS:other.invalid")
    address = secure_address(start_server, good)
    for place, trusted, says in [
        (address, other[0], "failed verification: self.signed certificate"),
        (secure_address(start_server, old), old[0], "failed verification: certificate has expired"),
        (secure_address(start_server, other), other[0], "failed verification: .* another host"),
        (address, None, "as one does that wants TLS"),
        (server.address, good[0], "does not use TLS"),
    ]:
        with pytest.raises(spikeloop.UnavailableError, match=says):
            Client(place, tls_ca=trusted).sessions()


def test_tls_trusts_what_the_system_does(start_server, tmp_path, monkeypatch):
    files = certify(tmp_path, "server")
    address = secure_address(start_server, files)
    places = {
        "SSL_CERT_FILE": files[0],
        "SSL_CERT_DIR": f"{tmp_path / 'missing'}:{tmp_path}",
        "GRPC_DEFAULT_SSL_ROOTS_FILE_PATH": files[0],
    }
    for name in places:
        monkeypatch.delenv(name, raising=False)
    with pytest.raises(spikeloop.UnavailableError, match="failed verification"):
        Client(address, tls=True).sessions()
    for name, place in places.items():
        with monkeypatch.context() as patch:
            patch.setenv(name, str(place))
            assert Client(address, tls=True).sessions() == []

    system = ssl.get_default_verify_paths()._replace(openssl_cafile=str(files[0]))
    monkeypatch.setattr(ssl, "get_default_verify_paths", lambda: system)
    assert Client(address, tls=True).sessions() == []
    monkeypatch.setenv("GRPC_DEFAULT_SSL_ROOTS_FILE_PATH", os.devnull)
    with pytest.raises(spikeloop.InvalidArgumentError, match="no certificate"):
        Client(address, tls=True)


def test_the_token_comes_from_the_environment(start_server, monkeypatch):
    monkeypatch.setenv("SPIKELOOP_TOKEN", "sesame\n")
    address = start_server().address
    assert Client(address).sessions() == []
    with pytest.raises(spikeloop.AuthenticationError):
        Client(address, token="").sessions()


def test_a_token_goes_to_no_other_machine_in_the_clear():
    # A client connects only when it is used, and these never are.
    with pytest.raises(spikeloop.InvalidArgumentError, match="unencrypted"):
        Client("lab.invalid:7457", token="sesame")
    for allowed in ({"tls": True}, {"insecure": True}):
        assert Client("lab.invalid:7457", token="sesame", **allowed).address == "lab.invalid:7457"
    for local in ("localhost:1", "127.8.9.1:1", "[::1]:1", "unix:socket"):
        assert Client(local, token="sesame").address == local


@pytest.mark.parametrize(
    ("options", "says"),
    [
        ({"address": "localhost"}, "HOST:PORT"),
        ({"address": "http://localhost:1"}, "HOST:PORT"),
        ({"address": "localhost:65536"}, "HOST:PORT"),
        ({"address": 7457}, "HOST:PORT"),
        ({"address": "unix:"}, "1 to 107"),
        ({"token": "two\nlines"}, "one line"),
        ({"tls_ca": "no-such-file"}, "cannot read no-such-file"),
        ({"tls_ca": os.devnull}, "not a PEM file"),
    ],
)
def test_bad_options_are_refused_before_connecting(options, says):
    with pytest.raises(spikeloop.InvalidArgumentError, match=says):
        Client(**options)


def test_a_socket_may_have_any_name(start_server, tmp_path_factory):
    server = start_server(f"unix:{tmp_path_factory.mktemp('s')}/a b%20?é")
    with Client(server.address).create_session("grid").attach() as link:
        assert link.step().frame == 1


def test_closed_clients_and_links_keep_no_descriptor(server, session):
    def descriptors():
        return len(os.listdir("/proc/self/fd"))

    session.attach().close()
    before, kept = descriptors(), []
    for _ in range(20):
        with Client(server.address) as client, client.session("s").attach() as link:
            kept += [client, link, client.session("s").view()]
    wait_until(lambda: descriptors() <= before)


def test_http_proxy_does_not_capture_loopback(server):
    code = """
        import sys, spikeloop
        print(spikeloop.Client(sys.argv[1]).create_session("grid").attach().step().frame)
    """
    with socket.create_server(("127.0.0.1", 0)) as proxy:
        variables = {k: v for k, v in os.environ.items() if not k.lower().endswith("_proxy")}
        variables["http_proxy"] = f"http://127.0.0.1:{proxy.getsockname()[1]}"
        assert run(*python_command(code, server.address), env=variables).stdout == "1\n"
        assert not select.select([proxy], [], [], 0)[0]


def test_forked_children_connect_anew_and_leave_the_parents_streams_alone():
    code = """
        import multiprocessing, spikeloop

        def work(seed):
            try:
                link.step()
            except spikeloop.WrongStateError as error:
                assert "fork" in str(error)
            else:
                raise AssertionError("the parent's link worked")
            link.close()
            server.close()
            with client.create_session("grid", seed=seed) as session, session.attach() as own:
                return [own.step().frame for _ in range(50)][-1], session.info().seed

        with spikeloop.LocalServer() as server:
            client = spikeloop.Client(server.address)
            link = client.create_session("grid").attach(retry_for=0)
            for seed in range(3):
                with multiprocessing.get_context("fork").Pool(2) as pool:
                    assert pool.apply_async(work, [seed]).get(30) == (50, seed)
                print(link.step().frame, len(client.sessions()))
    """
    assert run(*python_command(code)).stdout == "1 1\n2 1\n3 1\n"


def test_a_child_connects_although_it_is_forked_just_as_the_last_client_goes():
    code = """
        import os, signal, time, spikeloop

        with spikeloop.LocalServer() as server:
            for round in range(400):
                with spikeloop.Client(server.address) as client:
                    client.sessions()
                time.sleep(round % 20 * 2e-5)
                if not (child := os.fork()):
                    signal.alarm(20)
                    os._exit(len(spikeloop.Client(server.address).sessions()))
                status = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
                assert status == 0, f"the child of round {round} ended with {status}"
        print("done")
    """
    assert run(*python_command(code)).stdout == "done\n"
