"""Copies into the engine's wheel the libraries that it needs, with their copyright notices.

Usage: repair_wheel.py WHEEL FOLDER    on Debian, whose packages provide the notices
"""

import json
import os
import re
import shutil
import subprocess
import sys
import sysconfig
import tempfile
from importlib import metadata
from pathlib import Path

# These are compiled in from their headers, so auditwheel does not see them.
COMPILED_IN = (
    "libboost1.*-dev",
    "libcli11-dev",
    "libprotozero-dev",
    "libxxhash-dev",
    "nlohmann-json3-dev",
)


def run_module(*words: str | Path) -> None:
    # auditwheel looks for patchelf on the PATH.
    path = os.pathsep.join([sysconfig.get_path("scripts"), os.environ["PATH"]])
    done = subprocess.run(
        [sys.executable, "-m", *words],
        env={**os.environ, "PATH": path},
        capture_output=True,
        text=True,
    )
    if done.returncode != 0:
        sys.exit(f"{words[0]} failed:\n{done.stdout}{done.stderr}")


def packages_copied_into(tree: Path) -> set[str]:
    """Returns the Debian packages that auditwheel's bill of materials names."""
    components = [
        component["name"]
        for bill in tree.glob("*.dist-info/sboms/auditwheel.cdx.json")
        for component in json.loads(bill.read_text())["components"]
        if component["purl"].startswith("pkg:deb/")
    ]
    libraries = list(tree.glob("*.libs/*"))
    if len(components) != len(libraries):
        sys.exit(
            f"Only {len(components)} of the wheel's {len(libraries)} libraries come from Debian's "
            "packages, so the copyright notices of the others are unknown."
        )
    return set(components)


def debian_notice(pattern: str) -> Path:
    notices = sorted(Path("/usr/share/doc").glob(f"{pattern}/copyright"))
    if not notices:
        sys.exit(f"There is no /usr/share/doc/{pattern}/copyright, which the wheel must carry.")
    return notices[-1]


def nanobind_notice() -> str:
    """nanobind is compiled in, and so is the hash map that it comes with."""
    files = {file.name: file for file in metadata.files("nanobind") or []}
    hash_map_notice = files["robin_map.h"].read_text().partition("*/")[0]
    return (
        f"{files['LICENSE'].read_text()}\nnanobind includes tsl::robin_map:\n{hash_map_notice}*/\n"
    )


def add_notices(tree: Path) -> None:
    folder = tree / "spikeloop_engine/third_party_notices"
    (folder / "common-licenses").mkdir(parents=True)
    (folder / "nanobind.txt").write_text(nanobind_notice())
    for package in {*packages_copied_into(tree), *COMPILED_IN}:
        notice = debian_notice(package)
        shutil.copy(notice, folder / f"{notice.parent.name}.txt")
        # Debian's notices refer to the longer licences instead of quoting them.
        for licence in re.findall(rb"/usr/share/common-licenses/[\w.-]*\w", notice.read_bytes()):
            shutil.copy(licence.decode(), folder / "common-licenses")


def main(wheel: str, destination: str) -> None:
    with tempfile.TemporaryDirectory() as name:
        scratch = Path(name)
        run_module("auditwheel", "repair", "--zip-compression-level=0", "-w", scratch, wheel)
        run_module("wheel", "unpack", "--dest", scratch / "unpacked", *scratch.glob("*.whl"))
        (tree,) = (scratch / "unpacked").iterdir()
        add_notices(tree)
        run_module("wheel", "pack", "--dest-dir", destination, tree)


if __name__ == "__main__":
    if len(sys.argv) != 3:
        sys.exit(__doc__)
    main(*sys.argv[1:])
