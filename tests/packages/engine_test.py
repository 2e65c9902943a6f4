"""Uses the installed engine as a user would, from an environment that is not activated.

The folder expected/ holds runs of the checkout's program. This uses unittest, so that the
environment holds nothing but what the two wheels bring.
"""

import contextlib
import csv
import json
import os
import re
import subprocess
import sys
import tempfile
import unittest
import urllib.request
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gymnasium

import spikeloop
import spikeloop_engine

COMMAND = Path(sys.executable).with_name("spikeloop")
EXPECTED = Path(__file__).resolve().with_name("expected")


def summary_in(folder: Path) -> Any:
    return json.loads((folder / "summary.json").read_text())


@contextlib.contextmanager
def started(*words: str | Path) -> Iterator[tuple[int, Iterator[str]]]:
    """Yields the id of the process, and the last word of each line that it prints."""
    with subprocess.Popen(words, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process.pid, (line.split()[-1] for line in process.stdout or [])
        finally:
            process.terminate()


class InstalledEngine(unittest.TestCase):
    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory()
        self.addCleanup(scratch.cleanup)
        self.scratch = Path(scratch.name)

    def output_of(self, *words: str | Path, status: int = 0, **variables: str) -> str:
        done = subprocess.run(
            words, capture_output=True, text=True, cwd=self.scratch, env=os.environ | variables
        )
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        return done.stdout + done.stderr

    def test_runs_have_the_checkouts_digests(self) -> None:
        for config in ("adaptation", "gymnasium", "resilience", "soccer"):
            with self.subTest(config):
                expected = summary_in(EXPECTED / config)
                ticks = str(expected["ticks"])
                self.output_of(COMMAND, "run", config, "--ticks", ticks, "--out", config)
                self.assertEqual(summary_in(self.scratch / config)["digest"], expected["digest"])

    def test_the_lab_serves_its_page_and_its_session(self) -> None:
        ports = "--listen", "127.0.0.1:0", "--web", "127.0.0.1:0"
        with started(COMMAND, "lab", *ports, "--no-browser") as (_, said):
            address, url = next(said), next(said)
            with urllib.request.urlopen(url) as page:
                self.assertIn(b"<script", page.read())
            with spikeloop.Client(address) as client:
                self.assertEqual([session.name for session in client.sessions()], ["lab"])

    def test_a_local_server_is_the_engines_program_and_hosts_gymnasium(self) -> None:
        with (
            spikeloop.LocalServer(args=["--host", "gymnasium"]) as server,
            spikeloop.Client(server.address) as client,
        ):
            program = Path(f"/proc/{server.pid}/exe").readlink()
            self.assertEqual(program, spikeloop_engine.program_path())
            self.assertIn("CartPole-v1", str(client.catalog()))

    def test_a_sweep_repeats_the_checkouts_run_and_writes_its_report(self) -> None:
        expected = summary_in(EXPECTED / "gymnasium")
        timeline = [{"phase": "learning", "ticks": expected["ticks"]}]
        study = {"base": "gymnasium", "seeds": [expected["seed"]], "set": {"timeline": timeline}}
        (self.scratch / "study.yaml").write_text(json.dumps(study))
        self.output_of(sys.executable, "-m", "spikeloop", "sweep", "study.yaml", "--out", "out")
        runs = csv.DictReader((self.scratch / "out/runs.csv").read_text().splitlines())
        self.assertEqual([run["digest"] for run in runs], [expected["digest"]])
        self.assertIn("<img", (self.scratch / "out/report.html").read_text())

    def test_the_command_leaves_the_users_choice_of_python(self) -> None:
        said = self.output_of(COMMAND, "check", "gymnasium", status=2, SPIKELOOP_PYTHON="/absent")
        self.assertIn("/absent cannot be started", said)

    def test_the_command_becomes_the_program(self) -> None:
        with started(COMMAND, "serve", "--listen", "127.0.0.1:0") as (pid, said):
            next(said)
            self.assertEqual(Path(f"/proc/{pid}/exe").readlink(), spikeloop_engine.program_path())

    def test_the_command_does_not_pass_on_the_signals_that_python_ignores(self) -> None:
        # The program sets these signals itself, so grep takes its place and reports them.
        code = (
            "import spikeloop_engine.__main__ as m; m.program_path = lambda: '/bin/grep'; m.main()"
        )
        words = "SigIgn", "/proc/self/status"
        self.assertEqual(
            self.output_of(sys.executable, "-c", code, *words), self.output_of("/bin/grep", *words)
        )

    def test_importing_the_packages_does_not_load_the_extension(self) -> None:
        code = "import spikeloop, spikeloop_engine; print(open('/proc/self/maps').read())"
        self.assertNotIn("spikeloop_engine", self.output_of(sys.executable, "-c", code))

    def test_the_extension_works_beside_grpcio_and_brings_no_second_runtime(self) -> None:
        def digests_in(address: str) -> object:
            with spikeloop.Client(address) as client:
                session = client.create_session("soccer", seed=1)
                link = session.attach()
                controller = spikeloop.Controller({"rule": "rehearsal"}, seed=1)
                frame = link.observation
                for _ in range(200):
                    frame = link.step(controller.act(frame))
                return session.info().digests

        with spikeloop.LocalServer() as server:
            self.assertEqual(digests_in("embedded"), digests_in(server.address))
        expected = summary_in(EXPECTED / "soccer")
        result = spikeloop.run("soccer", ticks=expected["ticks"])
        self.assertEqual(result.digest, expected["digest"])
        self.assertTrue(len(spikeloop.learn(gymnasium.make("CartPole-v1"), 300, seed=1).returns))

        loaded = Path("/proc/self/maps").read_text()
        self.assertIn("spikeloop_engine/_native", loaded)
        self.assertIn("cygrpc", loaded)
        self.assertEqual(re.findall(r"/lib(?:grpc|protobuf).*", loaded), [])


if __name__ == "__main__":
    unittest.main()
