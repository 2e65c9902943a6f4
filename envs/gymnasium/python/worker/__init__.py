"""Runs the instances of one Gymnasium environment or MuJoCo model for the program `spikeloop`.

The program holds this package as text, so a Python needs only NumPy and Gymnasium or MuJoCo. The
two exchange flat lists of doubles, and the program codes them as spikes. The Python engine holds
the package too, and uses `spaces.Runner` for an environment in the user's own process.
"""
