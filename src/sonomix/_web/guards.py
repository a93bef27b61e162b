"""What keeps other sites out of the page, and uploads off the disk."""

import base64
import hashlib
import io
from typing import IO, Any

from flask import Flask, Request, Response, abort, request

MOST_MEGABYTES, MOST_FILES = 50, 200
TOO_LARGE = (
    f"The page takes up to {MOST_MEGABYTES} MB at once, in up to {MOST_FILES} files.\n"
    "Give it fewer or smaller files."
)

#: Beside the files, each field and each value that is left out is a part of a request.
_MOST_PARTS = 5000

_PAGE_POLICY = (
    "default-src 'none'; script-src 'self'; style-src 'self'; img-src 'self' data:; connect-src 'self'; "
    "frame-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'"
)


class _InMemory(Request):
    def _get_file_stream(self, *args: Any, **kwargs: Any) -> IO[bytes]:
        """Werkzeug would put a large upload in a temporary file."""
        return io.BytesIO()


def protect(app: Flask) -> None:
    app.request_class = _InMemory
    app.config.update(MAX_CONTENT_LENGTH=MOST_MEGABYTES * 10**6, MAX_FORM_PARTS=_MOST_PARTS)
    app.before_request(_refuse_strangers)
    app.after_request(_add_headers)


def report_policy(html: bytes) -> str:
    """Return the policy of a report: no origin, no network, and no script but the one that ends it."""
    script = html.rpartition(b"<script>")[2].partition(b"</script>")[0]
    digest = base64.b64encode(hashlib.sha256(script).digest()).decode("ascii")
    return (
        "sandbox allow-scripts allow-modals allow-popups allow-popups-to-escape-sandbox; default-src 'none'; "
        f"script-src 'sha256-{digest}'; style-src 'unsafe-inline'; img-src data:; base-uri 'none'; "
        "form-action 'none'; frame-ancestors 'self'"
    )


def _refuse_strangers() -> None:
    """Another site can make the browser call this port, or point a name of its own at it."""
    port = request.environ["SERVER_PORT"]
    host = request.headers.get("Host", "").lower()
    own = [name if port == "80" else f"{name}:{port}" for name in ("127.0.0.1", "localhost")]
    if (
        host not in own
        or request.headers.get("Origin", f"http://{host}") != f"http://{host}"
        or request.headers.get("Sec-Fetch-Site", "none") not in ("none", "same-origin")
    ):
        abort(403, "sonomix answers only its own page.\nType the address that it printed into the browser.")


def _add_headers(response: Response) -> Response:
    response.headers.setdefault("Content-Security-Policy", _PAGE_POLICY)
    response.headers["Cache-Control"] = "no-store"
    response.headers["Cross-Origin-Resource-Policy"] = "same-origin"
    response.headers["Referrer-Policy"] = "same-origin"
    response.headers["X-Content-Type-Options"] = "nosniff"
    return response
