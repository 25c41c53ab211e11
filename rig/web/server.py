"""Who may ask, and what: loopback or a password, and nothing but GET and HEAD."""

import base64
import hashlib
import hmac
import logging
import socket
from collections.abc import Callable
from urllib.parse import urlsplit

from flask import Flask, Response, abort, request
from waitress.server import create_server

from rig.errors import InputError
from rig.setup.languages import ENGLISH, Language
from rig.setup.office import Issuer
from rig.web.for_programs import add_json
from rig.web.page import RELOAD_SCRIPT
from rig.web.pages import add_pages
from rig.web.source import Source
from rig_text import phrase

_LOOPBACK = ("127.0.0.1", "::1", "localhost")
_SHORTEST_PASSWORD = 8
_SCRIPT_HASH = base64.b64encode(hashlib.sha256(RELOAD_SCRIPT.encode()).digest()).decode()
_HEADERS = {
    "Content-Security-Policy": (
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; form-action 'self'; "
        f"script-src 'sha256-{_SCRIPT_HASH}'; connect-src 'self'; frame-ancestors 'none'"
    ),
    "X-Content-Type-Options": "nosniff",
    "Cache-Control": "no-store",
}


def make_app(
    source: Source, issuer: Issuer, password: str = "", language: Language = ENGLISH
) -> Flask:
    app = Flask(__name__, static_folder=None)
    app.config["LANGUAGE"] = language

    @app.before_request
    def admit() -> Response | None:
        if request.method not in ("GET", "HEAD"):
            abort(405, valid_methods=["GET", "HEAD"])
        if not password:
            # Else a web page from anywhere could read the log, by pointing its own name at us.
            if urlsplit(f"//{request.host}").hostname not in _LOOPBACK:
                abort(
                    403, phrase("Open this page as localhost, or set RIG_PASSWORD on the server.")
                )
            return None
        given = (request.authorization and request.authorization.password) or ""
        if hmac.compare_digest(given.encode(), password.encode()):
            return None
        ask = {"WWW-Authenticate": 'Basic realm="bearing-rig", charset="UTF-8"'}
        said = language(phrase("Enter the password, with any user name."))
        return Response(said, 401, ask, "text/plain")

    @app.after_request
    def restrict(response: Response) -> Response:
        response.headers.update(_HEADERS)
        return response

    add_pages(app, source, issuer)
    add_json(app, source)
    return app


def _bound(host: str, port: int) -> socket.socket:
    """Not by Waitress: it sets SO_REUSEADDR, with which Windows gives out a port that is taken."""
    name = {"localhost": "127.0.0.1", "*": "0.0.0.0"}.get(host, host)
    family, *_, address = socket.getaddrinfo(name, port, type=socket.SOCK_STREAM)[0]
    return socket.create_server((address[0], port, *address[2:]), family=family)


def serve_log(
    log: str | None,
    issuer: Issuer,
    host: str,
    port: int,
    password: str,
    ready: Callable[[str], None],
    language: Language = ENGLISH,
) -> None:
    if (password or host not in _LOOPBACK) and len(password) < _SHORTEST_PASSWORD:
        raise InputError(
            f"--host {host}: needs a password of {_SHORTEST_PASSWORD} characters or more. "
            "Set RIG_PASSWORD."
        )
    app = make_app(Source(log), issuer, password, language)
    logging.getLogger("waitress.queue").setLevel(logging.ERROR)  # readers may take turns
    try:
        server = create_server(app, sockets=[_bound(host, port)])
    except (OSError, ValueError, OverflowError) as error:
        cause = getattr(error, "strerror", None) or error
        raise InputError(f"--host {host} --port {port}: {cause}. Choose another.") from None
    ready(
        f"http://{f'[{host}]' if ':' in host else host}:{getattr(server, 'effective_port', port)}/"
    )
    server.run()
