"""The command line."""

import pkgutil
from importlib import import_module

from compliance.cli import commands
from compliance.cli.application import app

for _module in pkgutil.iter_modules(commands.__path__):
    import_module(f"{commands.__name__}.{_module.name}")


def main() -> None:
    app(prog_name="compliance")
