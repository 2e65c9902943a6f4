"""The command `spikeloop`, which replaces its own process with the compiled program."""

import os
import signal
import sys

from spikeloop_engine import program_path


def main() -> int:
    """Returns only if the program cannot be started."""
    # Python ignores these signals as it starts, and the program would inherit that.
    for number in (signal.SIGPIPE, signal.SIGXFSZ):
        signal.signal(number, signal.SIG_DFL)
    # Gymnasium was installed for this Python, whose environment may not be the active one.
    if not os.environ.get("SPIKELOOP_PYTHON"):
        os.environ["SPIKELOOP_PYTHON"] = sys.executable
    program = str(program_path())
    try:
        os.execv(program, [program, *sys.argv[1:]])
    except OSError as error:
        print(
            f"spikeloop: cannot start {program}: {error.strerror}; install the engine again",
            file=sys.stderr,
        )
    return 1


if __name__ == "__main__":
    sys.exit(main())
