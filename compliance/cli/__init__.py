"""The command line."""

import os
import pkgutil
import sys
from importlib import import_module

from compliance.cli import commands
from compliance.cli.application import app
from compliance.cli.patterns import expand_arguments
from compliance.cli.signals import stopping_on_signals
from compliance.core.startup import speed_up_start

for _module in pkgutil.iter_modules(commands.__path__):
    import_module(f"{commands.__name__}.{_module.name}")


def main() -> None:
    speed_up_start()
    with stopping_on_signals():
        app(list(expand_arguments(sys.argv[1:])), prog_name="compliance")


def launch() -> None:
    """`compliance app` for a shortcut. Windows starts it with no console, so with no standard streams."""
    for name in ("stdout", "stderr"):
        if getattr(sys, name) is None:
            setattr(sys, name, open(os.devnull, "w", encoding="utf-8"))  # noqa: PTH123, SIM115
    sys.argv.insert(1, "app")
    main()
