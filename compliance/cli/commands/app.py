"""`compliance app`"""

from typing import Annotated

import typer

from compliance.cli.application import app
from compliance.cli.console import Screen
from compliance.cli.options import Lang
from compliance.language import tr


@app.command("app", help=tr("Work in the browser: check, audit, sign and verify, on this computer."))
def open_app(
    port: Annotated[
        int,
        typer.Option("--port", metavar="N", min=0, max=65535, help=tr("The port. Default: 0, any free one.")),
    ] = 0,
    no_browser: Annotated[
        bool, typer.Option("--no-browser", help=tr("Only show the link, and do not open the browser."))
    ] = False,
    lang: Lang = None,
) -> None:
    import threading
    import webbrowser

    from compliance.app.server import serve

    def announce(link: str) -> None:
        typer.echo(link)  # unwrapped, and flushed
        Screen(errors=True).say(tr("Open this link in your browser. To stop, press Ctrl-C or Quit there."))
        if not no_browser:  # some browsers return only when they close
            threading.Thread(target=webbrowser.open, args=(link,), daemon=True).start()

    serve(port, announce)
