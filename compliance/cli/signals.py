"""Ctrl-C, and a request to end from the system, stop a command at once and leave nothing behind."""

import os
import signal
import socket
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress

from compliance.cli.application import Exit

_NAMES = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")  # each system has only some
_PATIENCE_S = 1.5


@contextmanager
def stopping_on_signals() -> Iterator[None]:
    """Each of them unwinds the command as Ctrl-C does, which ends its workers and removes its folders."""
    numbers = [getattr(signal, name) for name in _NAMES if hasattr(signal, name)]
    numbers = [number for number in numbers if signal.getsignal(number) != signal.SIG_IGN]  # as under nohup
    heard = threading.Event()

    def interrupt(*_: object) -> None:
        if not heard.is_set():  # a second one must not cut the tidying short
            heard.set()
            raise KeyboardInterrupt

    def watch() -> None:
        """Python hears no signal during a long call to a library, such as that which lays out a PDF."""
        for number in receiver.recv(1):
            if signal.getsignal(number) is interrupt and not heard.wait(_PATIENCE_S):
                os._exit(Exit.INTERRUPTED)

    receiver, sender = socket.socketpair()
    sender.setblocking(False)
    signal.set_wakeup_fd(sender.detach(), warn_on_full_buffer=False)
    threading.Thread(target=watch, daemon=True).start()
    for number in numbers:
        signal.signal(number, interrupt)
    try:
        yield
    finally:
        if heard.is_set():
            _exit_at_once()


def _exit_at_once() -> None:
    """Exits at once. An orderly shutdown could crash while a thread is still inside the solver."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(AttributeError, OSError, ValueError):
            stream.flush()
    os._exit(Exit.INTERRUPTED)
