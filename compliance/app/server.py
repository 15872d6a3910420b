"""Running the page under waitress, in a temporary folder that is removed at the end."""

import logging
import multiprocessing
import shutil
import signal
import socket
import sys
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from waitress import create_server

from compliance.app.desk import Desk
from compliance.app.site import create_site
from compliance.app.uploads import MAX_UPLOAD_BYTES
from compliance.language import active, tr
from compliance.problems import InputError, reason_of

HOST = "127.0.0.1"
MAX_IDLE_S = 12 * 3600  # an open page counts as use. The launcher has no window to close instead
_ABANDONED_S = 24 * 3600
_PREFIX, _PULSE = "compliance-app-", ".alive"
_LAST_PAGE_S = 0.5  # for the farewell to reach the browser
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def serve(port: int, announce: Callable[[str], None]) -> None:
    """Until the user quits or a signal comes. `announce` is given the link once it answers."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a request that waits is no fault
    with _listening(port) as listener, _temporary_folder() as folder:
        desk = Desk(folder, active())
        site = create_site(desk, port := listener.getsockname()[1])
        server = create_server(
            site, sockets=[listener], threads=8, max_request_body_size=MAX_UPLOAD_BYTES, ident="compliance"
        )
        try:
            _on_signals(signal.default_int_handler)
            threading.Thread(target=server.run, daemon=True).start()
            announce(f"http://{HOST}:{port}/?token={desk.token}")
            _wait(desk)
        except KeyboardInterrupt:
            pass
        finally:
            _on_signals(signal.SIG_IGN)  # a second Ctrl-C must not leave the folder behind
            _stop_work(desk)
            server.task_dispatcher.shutdown()
            server.del_channel()  # or its loop would meet a closed socket
            server.pull_trigger()


def _wait(desk: Desk) -> None:
    # In short steps: Windows delivers Ctrl-C only between waits, and time asleep must not count as idle.
    while not desk.quitting.wait(1) and desk.idle_s < MAX_IDLE_S:
        desk.idle_s += 1
        with suppress(OSError):
            (desk.folder / _PULSE).touch()
    time.sleep(_LAST_PAGE_S)


def _stop_work(desk: Desk) -> None:
    desk.quitting.set()
    for worker in multiprocessing.active_children():
        worker.kill()
    for job in list(desk.jobs.values()):
        job.close()


def _on_signals(handler: Callable[..., object] | signal.Handlers) -> None:
    for name in _SIGNALS:
        if hasattr(signal, name):
            signal.signal(getattr(signal, name), handler)


@contextmanager
def _listening(port: int) -> Iterator[socket.socket]:
    with socket.socket() as listener:
        if sys.platform == "win32":  # where SO_REUSEADDR would let another program take the port too
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_EXCLUSIVEADDRUSE, 1)
        else:
            listener.setsockopt(socket.SOL_SOCKET, socket.SO_REUSEADDR, 1)
        try:
            listener.bind((HOST, port))
        except OSError as error:
            message = tr(
                "Port {port} cannot be used ({reason}). Choose another, or 0 for any.",
                port=port,
                reason=reason_of(error),
            )
            raise InputError.at("--port", message) from error
        yield listener


@contextmanager
def _temporary_folder() -> Iterator[Path]:
    """Also removes those of runs that were killed, which have had no pulse for a day."""
    for pulse in Path(tempfile.gettempdir()).glob(f"{_PREFIX}*/{_PULSE}"):
        with suppress(OSError):
            if time.time() - pulse.stat().st_mtime > _ABANDONED_S:
                shutil.rmtree(pulse.parent)
    with tempfile.TemporaryDirectory(prefix=_PREFIX, ignore_cleanup_errors=True) as name:
        (Path(name) / _PULSE).touch()
        yield Path(name).resolve()
