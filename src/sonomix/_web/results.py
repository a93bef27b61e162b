"""The latest results, in memory, and their files."""

import io
import secrets
import zipfile
from collections.abc import Mapping

from flask import abort

from sonomix._api.result import Result

MOST_KEPT = 6


class Results:
    """The latest few results, each under a name that cannot be guessed."""

    def __init__(self) -> None:
        self._kept: dict[str, Result] = {}

    def add(self, result: Result) -> str:
        name = secrets.token_urlsafe(16)
        self._kept[name] = result
        if len(self._kept) > MOST_KEPT:
            del self._kept[next(iter(self._kept))]
        return name

    def get(self, name: str) -> Result:
        if name not in self._kept:
            abort(404, "This result is no longer in memory.\nMake the report again.")
        return self._kept[name]


def one_file(files: Mapping[str, bytes], form: str) -> tuple[str, bytes]:
    """Return the name and content of the only file, or of a zip of several."""
    if not files:
        abort(422, f"This result has nothing to write as {form}.")
    if len(files) == 1:
        [(path, content)] = files.items()
        return path.rpartition("/")[2], content
    out = io.BytesIO()
    with zipfile.ZipFile(out, "w", zipfile.ZIP_DEFLATED) as archive:
        for path, content in files.items():
            archive.writestr(path, content)
    return f"sonomix-{form}.zip", out.getvalue()
