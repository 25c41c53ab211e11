"""`rig serve`"""

import os
from typing import Annotated

import typer

from rig.cli import options
from rig.cli.documents import document_language
from rig.setup.office import load_issuer
from rig.web.server import serve_log


def serve(
    port: Annotated[
        int,
        typer.Option(
            min=0, max=65535, help="The port to listen on. With 0, any free port is used."
        ),
    ] = 8000,
    host: Annotated[
        str,
        typer.Option(
            help="The address to listen on. For any but this computer's own, set RIG_PASSWORD."
        ),
    ] = "127.0.0.1",
    settings: options.Settings = None,
    language: options.LanguageCode = None,
    log: options.Log = None,
) -> None:
    """Show the log in a browser, read-only."""
    password = os.environ.get("RIG_PASSWORD", "")
    serve_log(
        log,
        load_issuer(settings),
        host,
        port,
        password,
        lambda url: print(f"Open {url} . Ctrl+C stops.", flush=True),
        document_language(language),
    )
