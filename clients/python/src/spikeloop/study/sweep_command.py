"""`python -m spikeloop sweep`."""

import argparse
import errno

from spikeloop.errors import InvalidArgumentError, SpikeloopError
from spikeloop.local_server import find_program
from spikeloop.study._planning.nodes import Node
from spikeloop.study._planning.plan import make_plan
from spikeloop.study._planning.study_file import narrowed, read_seeds, read_study, shipped_studies
from spikeloop.study._sweep import sweep

_RESUME = "the finished runs are kept, and the same command goes on from them"
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False
    add = parser.add_argument
    add("study", metavar="STUDY", help=f"a YAML file, or one of: {', '.join(shipped_studies())}")
    where = parser.add_mutually_exclusive_group(required=True).add_argument
    where("--out", metavar="DIR", help="where the results go; finished runs there are kept")
    where("--check", action="store_true", help="only validate the study, and print its size")
    add("--seeds", help="replaces the study's seeds, as in 1-10 or 3,5,8")
    add(
        "--only",
        metavar="AXIS=VALUE",
        action="append",
        default=[],
        help="keep only the conditions with this value; once for each axis",
    )
    add(
        "--plugin",
        metavar="FILE",
        action="append",
        default=[],
        help="load the bodies, components and rules in this shared library; once for each",
    )
    add(
        "--import",
        dest="imports",
        metavar="MODULE",
        action="append",
        default=[],
        help="import this Python module, which registers Gymnasium environments; once for each",
    )
    add("--allow-change", action="store_true", help="move aside results that no longer belong")
    add("--tensorboard", action="store_true", help="also write scalars to DIR/tensorboard")
    add("--no-report", action="store_true", help="store the runs, but write no tables or report")

    add = parser.add_argument_group("the workers").add_argument
    add("--workers", metavar="N", type=int, help="runs at once; by default one for each core")
    add("--ray", metavar="ADDRESS", help="use this Ray cluster: HOST:PORT, ray://HOST:PORT or auto")
    add("--binary", metavar="FILE", help="the program; by default SPIKELOOP_BINARY, or spikeloop")
    add(
        "--worker-binary",
        metavar="FILE",
        help="the program on Ray's nodes; by default they are sent a copy of --binary",
    )


def run(flags: argparse.Namespace) -> None:
    program = find_program(flags.binary)
    seeds = None
    if flags.seeds is not None:
        items = [Node(word.strip(), "--seeds") for word in flags.seeds.split(",")]
        seeds = read_seeds(Node(items, "--seeds"), program)
    only = dict(word.split("=", 1) for word in flags.only if "=" in word)
    if len(only) != len(flags.only):
        raise InvalidArgumentError("--only takes AXIS=VALUE, and each axis once")
    if flags.check:
        study = narrowed(read_study(flags.study, program), seeds, only)
        print(make_plan(study, program, flags.plugin, flags.imports).describe())
        return
    if not flags.out:
        raise InvalidArgumentError("--out needs the name of a directory")

    try:
        results = sweep(
            flags.study,
            flags.out,
            seeds=seeds,
            only=only,
            workers=flags.workers,
            ray=flags.ray,
            binary=program,
            worker_binary=flags.worker_binary,
            plugins=flags.plugin,
            imports=flags.imports,
            allow_change=flags.allow_change,
            tensorboard=flags.tensorboard,
            report=not flags.no_report,
        )
    except KeyboardInterrupt:
        raise SpikeloopError(f"interrupted; {_RESUME}") from None
    except OSError as error:
        if error.errno not in _NO_ROOM or error.filename is None:
            raise
        raise SpikeloopError(f"{error.filename}: {error.strerror}; {_RESUME}") from None
    print(f"Results are in {results.directory}" + ("" if flags.no_report else "; see report.html"))
    if failed := results.failed:
        raise SpikeloopError(
            f"{len(failed)} of {len(results.rows('runs'))} runs failed, and the same command tries "
            f"them again. The first: {failed[0]['error']}"
        )
