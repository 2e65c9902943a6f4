"""The server's limits that the package must know even where no `spikeloop` program is installed.

Each has the name that it has in core/limits.h, and a test compares the values.
"""

TICKS = 10**15
FRAME_TICKS = 1000
CHANNELS = 65_536
REPLICAS = 1024
SPIKES_PER_FRAME = 131_072
WEIGHT = 1e6
OFFER_PORTS = 512
OFFER_TEXT = 32 << 10
EDITED_WEIGHTS = 65_536
SURPRISAL = 1e9
FINDING_TARGET = 2048
NAME_LENGTH = 64
CHECKPOINT_BYTES = 512 << 20
