"""`python -m spikeloop plot`."""

import argparse

from spikeloop.study._plot import FORMATS, plot


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.allow_abbrev = False
    parser.add_argument("directory", metavar="DIR", help="the results of a run or of a study")
    parser.add_argument("--out", metavar="DIR", help="where the figures go; by default DIR/figures")
    parser.add_argument(
        "--format", action="append", choices=FORMATS, help="may be repeated; by default all three"
    )


def run(flags: argparse.Namespace) -> None:
    for path in plot(flags.directory, out=flags.out, formats=flags.format or FORMATS):
        print(path)
