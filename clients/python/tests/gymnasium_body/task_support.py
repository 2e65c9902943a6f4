"""What the tests of the body `gymnasium` share."""

import json
import os
import sys
from pathlib import Path

from spikeloop.local_server import find_program
from support import run

FOLDER = Path(__file__).parent
ENVIRONMENT = {**os.environ, "SPIKELOOP_PYTHON": sys.executable}


def task(id="Counter-v0", **arguments):
    return {"kind": "gymnasium", "id": id, "probe_steps": 50, "arguments": arguments}


def command(folder, verb, body, *flags, ticks=4000, **keys):
    """The words that apply the verb to a config with this body. Run them in FOLDER."""
    config = {"seed": 1, "body": body, "timeline": [{"phase": "all", "ticks": ticks}], **keys}
    path = folder / "task.yaml"
    path.write_text(json.dumps(config))
    named = ["--host", path] if verb == "serve" else [path]
    out = ["--out", folder / "out"] if verb == "run" else []
    return list(map(str, [find_program(), verb, *named, "--import=odd_tasks", *out, *flags]))


def do(*words, status=0, env=ENVIRONMENT, **keys):
    return run(*command(*words, **keys), status=status, cwd=FOLDER, env=env)


def summary_of(folder, body, *flags, **keys):
    do(folder, "run", body, *flags, **keys)
    return json.loads((folder / "out/summary.json").read_text())
