"""Studies: a config over seeds, settings and controls. They need the extra "study".

results = sweep("kappa.yaml", "out/kappa")
results.table("summary").to_pandas()
plot("out/kappa")
"""

from spikeloop.study._plot import plot
from spikeloop.study._results import Results
from spikeloop.study._sweep import sweep

__all__ = ["Results", "plot", "sweep"]
