"""Recordings as NumPy arrays, as Neo spike trains, and as NWB files."""

from spikeloop.recording.contents import Epoch, Recording

__all__ = ["Epoch", "Recording"]
