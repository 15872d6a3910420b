"""Running the page under waitress, with the work that earlier runs left."""

import logging
import multiprocessing
import signal
import socket
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from waitress import create_server

from compliance.app.jobs import reopen_jobs
from compliance.app.site import create_site
from compliance.app.storage import LINK, run_folder, work_folder
from compliance.app.uploads import MAX_UPLOAD_BYTES
from compliance.app.workspace import Workspace
from compliance.language import active, tr
from compliance.problems import InputError, reason_of

HOST = "127.0.0.1"
MAX_IDLE_S = 12 * 3600  # an open page counts as use. The launcher has no window to close instead
_LAST_PAGE_S = 0.5  # for the farewell to reach the browser
_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK")


def serve(port: int, announce: Callable[[str], None]) -> None:
    """Until the user quits or a signal comes. `announce` is given the link once it answers."""
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # a request that waits is no fault
    with _listening(port) as listener, run_folder(work_folder()) as folder:
        workspace = Workspace(folder, active())
        reopen_jobs(workspace)
        site = create_site(workspace, port := listener.getsockname()[1])
        server = create_server(
            site, sockets=[listener], threads=8, max_request_body_size=MAX_UPLOAD_BYTES, ident="compliance"
        )
        try:
            _on_signals(signal.default_int_handler)
            threading.Thread(target=server.run, daemon=True).start()
            link = f"http://{HOST}:{port}/?token={workspace.token}"
            (folder / LINK).write_text(link, encoding="utf-8")
            workspace.workers.keep(workspace.workers.take())  # one is ready for the first check
            announce(link)
            _wait(workspace)
        except KeyboardInterrupt:
            pass
        finally:
            _on_signals(signal.SIG_IGN)  # a second Ctrl-C must not leave a worker behind
            _stop_work(workspace)
            server.task_dispatcher.shutdown()
            server.del_channel()  # or its loop would meet a closed socket
            server.pull_trigger()


def _wait(workspace: Workspace) -> None:
    # In short steps: Windows delivers Ctrl-C only between waits, and time asleep must not count as idle.
    while not workspace.quitting.wait(1) and workspace.idle_s < MAX_IDLE_S:
        workspace.idle_s += 1
    time.sleep(_LAST_PAGE_S)


def _stop_work(workspace: Workspace) -> None:
    workspace.quitting.set()
    for job in list(workspace.jobs.values()):
        job.stop()
    for worker in multiprocessing.active_children():
        worker.kill()
        worker.join()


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
                port=str(port),
                reason=reason_of(error),
            )
            raise InputError.at("--port", message) from error
        yield listener
