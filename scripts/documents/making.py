"""Has sonomix write the documents of one input. This is the only part of the checker that imports it."""

import hashlib
import io
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any
from unittest import mock

import sonomix

FORMATS = "html,xlsx,docx,thermoml"


class RefusedInput(Exception):
    """sonomix does not take the input, and says why."""


@cache
def source_checksum() -> str:
    """Return a checksum of the sonomix that Python finds, which may be a release's."""
    return checksum_of(Path(sonomix.__file__).parent)


def checksum_of(folder: Path) -> str:
    digest = hashlib.sha256()
    for path in sorted(folder.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(path.relative_to(folder).as_posix().encode() + path.read_bytes())
    return digest.hexdigest()[:12]


def make(path: Path, folder: Path) -> None:
    try:
        with _blank_pictures():
            sonomix.analyze(path).save(folder, FORMATS)
    except sonomix.SonomixError as error:
        raise RefusedInput(str(error).splitlines()[0]) from None


@contextmanager
def _blank_pictures() -> Iterator[None]:
    """Word's pictures take over half of the time, and nothing can be read from them."""
    from sonomix._output.figures import drawing

    draw: Callable[..., dict[str, bytes]] = drawing.pictures

    def pictures(plot: Any, formats: Sequence[str]) -> dict[str, bytes]:
        return {"png": _blank()} if list(formats) == ["png"] else draw(plot, formats)

    with mock.patch.object(drawing, "pictures", pictures):
        yield


@cache
def _blank() -> bytes:
    from PIL import Image

    stream = io.BytesIO()
    Image.new("L", (1, 1)).save(stream, "png")
    return stream.getvalue()
