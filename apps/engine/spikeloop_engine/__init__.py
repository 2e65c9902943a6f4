"""Spikeloop's compiled parts: the program `spikeloop`, and an extension module.

Use them through the command `spikeloop` and the package `spikeloop`. Importing this package does
not load the extension.
"""

from pathlib import Path


def program_path() -> Path:
    """Returns the path of the compiled program. In a checkout, that is build/spikeloop."""
    return Path(__file__).parent.joinpath("bin", "spikeloop").resolve()
