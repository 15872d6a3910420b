"""Settings that make a process start and end sooner. Most of a short run is importing and leaving."""

import atexit
import gc
import os
import sys
from importlib.util import find_spec

_USUAL_THRESHOLDS = gc.get_threshold()


def speed_up_start() -> None:
    """Call it before pandas is imported, and only in a process of our own: never in a library's caller."""
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    atexit.register(gc.freeze)  # and nothing need be collected on the way out
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no large matrices here, and idle threads spin
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]  # pandera would load it, to no use
    if not find_spec("geopandas"):  # pandera would search the disk for it again at every table
        sys.modules["geopandas"] = None  # type: ignore[assignment]


def resume_collecting() -> None:
    """A worker calls it after its imports. Otherwise the garbage of one check after another piles up."""
    gc.freeze()
    gc.set_threshold(*_USUAL_THRESHOLDS)
