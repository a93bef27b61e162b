"""From a path, or standard input, to a file's bytes."""

import sys
from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import islice
from pathlib import Path
from typing import BinaryIO

from sonomix._errors import Place, SonomixError
from sonomix._readers.files import limits
from sonomix._wording import storable

_CHUNK = 2**20


@dataclass(frozen=True)
class Content:
    """A file that is in memory, and the name to call it by.

    ``components`` has those that the user gave for single sheets, under the sheets' names. In the same way
    ``edits`` has the new texts of some cells, as in ``{"C14": "765.09"}``, and ``changes`` describes cells
    that were changed in ``data`` itself.
    """

    name: str
    data: bytes
    components: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    changes: Mapping[str, tuple[str, ...]] = field(default_factory=dict, compare=False)
    #: Where it lies, if it was read from a disk.
    path: Path | None = field(default=None, compare=False)
    edits: Mapping[str, Mapping[str, str]] = field(default_factory=dict, compare=False)


def read_file(name: str) -> Content:
    """Return a file, or standard input for ``-``, or refuse with the reason why there is none."""
    if name == "-":
        return Content("standard input", _read_stream(sys.stdin.buffer))
    path = Path(name)
    try:
        if not path.is_dir():
            limits.require_size(str(path), path.stat().st_size, limits.FILE_SIZE)
            with path.open("rb") as file:
                return Content(storable(name), _read_stream(file), path=path.absolute())
        cause = "this is a folder, not a file.\nName the table of measurements inside it."
    except FileNotFoundError:
        cause = "there is no such file.\nCheck its name and its folder."
    except OSError as error:
        raise SonomixError(
            f"the file cannot be read ({error.strerror}).\n"
            "Check its name and its permissions, and close it in other programs.",
            place=Place(str(path)),
        ) from error
    raise SonomixError(cause, place=Place(str(path)))


def _read_stream(file: BinaryIO) -> bytes:
    """Read to the end, or to just past the limit. Asking for that much at once would reserve it all."""
    chunks = iter(lambda: file.read(_CHUNK), b"")
    return b"".join(islice(chunks, limits.FILE_SIZE // _CHUNK + 1))
