"""Generates spikeloop._proto from the repository's proto/ whenever the package is built.

The Python that protoc writes refuses any runtime older than that protoc, and an old protoc has no
wheel for a new Python. So only the descriptors and the type stubs are taken from it. Descriptors
are the same for every version, and the few lines that load them work on every supported runtime.
"""

import shutil
import tempfile
from pathlib import Path
from typing import Any

from google.protobuf.descriptor_pb2 import FileDescriptorSet
from grpc_tools import protoc
from hatchling.builders.hooks.plugin.interface import BuildHookInterface

PACKAGE = "spikeloop._proto"
FOLDER = PACKAGE.replace(".", "/")
MODULE = '''"""Generated from {source} by hatch_build.py. Do not edit."""

from google.protobuf import descriptor_pool
from google.protobuf.internal import builder
{imports}
DESCRIPTOR = descriptor_pool.Default().AddSerializedFile({descriptor!r})
builder.BuildMessageAndEnumDescriptors(DESCRIPTOR, globals())
builder.BuildTopDescriptorsAndMessages(DESCRIPTOR, __name__, globals())
'''


def module_of(source: str) -> str:
    return f"{Path(source).stem}_pb2"


def generate(root: Path, sources: list[str]) -> dict[str, str]:
    """The text of each module and of its stub, by file name."""
    files = {}
    with tempfile.TemporaryDirectory() as scratch:
        described = Path(scratch, "descriptors")
        flags = [f"--proto_path={root}", f"--descriptor_set_out={described}"]
        if protoc.main(["protoc", *flags, f"--pyi_out={scratch}", *sources]) != 0:
            raise RuntimeError(f"protoc could not compile the files in {root}")
        for file in FileDescriptorSet.FromString(described.read_bytes()).file:
            name = module_of(file.name)
            files[f"{name}.py"] = MODULE.format(
                source=file.name,
                imports="".join(f"import {PACKAGE}.{module_of(d)}\n" for d in file.dependency),
                descriptor=file.SerializeToString(),
            )
            stub = Path(scratch, file.name).with_name(f"{name}.pyi").read_text()
            files[f"{name}.pyi"] = stub.replace("from spikeloop.v1 ", f"from {PACKAGE} ")
    return files


class GenerateProtocol(BuildHookInterface):
    scratch: str | None = None

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        project = Path(self.root)
        in_sdist = (project / "PKG-INFO").exists()
        root = project / "proto" if in_sdist else project.parent.parent / "proto"
        sources = sorted(p.relative_to(root).as_posix() for p in root.glob("spikeloop/v1/*.proto"))
        if not sources:
            raise RuntimeError(f"{root} has no .proto files; build from a whole checkout")

        included = build_data["force_include"]
        if self.target_name == "sdist":
            included.update({str(root / source): f"proto/{source}" for source in sources})
            return
        if version != "editable":
            self.scratch = tempfile.mkdtemp()
        for name, text in generate(root, sources).items():
            path = Path(self.scratch or project / "src" / FOLDER, name)
            path.write_text(text)
            if self.scratch:
                included[str(path)] = f"{FOLDER}/{name}"

    def finalize(self, version: str, build_data: dict[str, Any], artifact_path: str) -> None:
        if self.scratch:
            shutil.rmtree(self.scratch)
