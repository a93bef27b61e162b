"""The command that opens the local page."""

from contextlib import suppress
from typing import Annotated

from typer import Option


def serve(
    port: Annotated[
        int, Option(min=0, max=65535, show_default=False, help="The port to listen on. Else a free one.")
    ] = 0,
    no_browser: Annotated[bool, Option("--no-browser", help="Only print the page's address.")] = False,
) -> None:
    """Open a page in your browser that does the same with no terminal."""
    import threading
    import webbrowser

    from sonomix._web.server import listen

    with listen(port) as server, suppress(KeyboardInterrupt):
        url = f"http://{server.host}:{server.port}/"
        print(f"sonomix is at {url}\nLeave this window open while you work. Ctrl+C stops it.", flush=True)
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=(url,), daemon=True).start()
        server.serve_forever()
