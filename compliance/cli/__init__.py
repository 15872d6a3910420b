"""The command line."""

import atexit
import gc
import os
import pkgutil
import sys
from importlib import import_module
from importlib.util import find_spec

from compliance.cli import commands
from compliance.cli.application import app
from compliance.cli.patterns import expand_arguments
from compliance.cli.signals import stopping_on_signals

for _module in pkgutil.iter_modules(commands.__path__):
    import_module(f"{commands.__name__}.{_module.name}")


def main() -> None:
    _start_light()
    with stopping_on_signals():
        app(list(expand_arguments(sys.argv[1:])), prog_name="compliance")


def launch() -> None:
    """`compliance app` for a shortcut. Windows starts it with no console, so with no standard streams."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    sys.argv.insert(1, "app")
    main()


def _start_light() -> None:
    """Most of a run is importing and leaving. These are for our own process, never for a library's caller."""
    gc.set_threshold(200_000)  # imports make many objects and no garbage
    atexit.register(gc.freeze)  # and nothing need be collected on the way out
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # no large matrices here, and idle threads spin
    sys.modules.setdefault("hypothesis", None)  # type: ignore[arg-type]  # pandera would load it, to no use
    if not find_spec("geopandas"):  # pandera would search the disk for it again at every table
        sys.modules["geopandas"] = None  # type: ignore[assignment]
