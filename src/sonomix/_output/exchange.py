"""Changes several files of a folder as one step, even where the process is killed half-way.

The new files and copies of the old ones are first put into a hidden folder, and then a plan that lists them.
Only then is anything replaced. The change is complete when the plan is removed. Whoever finds a plan undoes
it: this process after a failure, or the next one that writes here.
"""

import hashlib
import json
import os
import re
import shutil
import signal
import stat
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

STAGE = ".sonomix-unfinished"
_PLAN = "plan.json"

#: No separator of Windows, no drive, and nothing above the folder.
PLAIN_NAME = re.compile(r"(?:figures/|csv/)?(?!\.\.?$)[^/\\:\0]+")


@dataclass(frozen=True)
class FileChange:
    """A file's new content: bytes, a file that has it, or None to remove the file.

    It differs from the present file, which stays in the folder under the name ``keep_as``, if there is one.
    """

    name: str
    content: bytes | Path | None
    keep_as: str | None = None


def checksum(content: bytes | Path) -> str:
    if isinstance(content, bytes):
        return hashlib.sha256(content).hexdigest()
    with content.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


def fingerprint(path: Path) -> str | None:
    """Return what tells a file or a link from any other, or None where there is neither."""
    if path.is_symlink():
        return f"link to {path.readlink()}"
    return checksum(path) if path.is_file() else None


@contextmanager
def alone_in(folder: Path) -> Iterator[None]:
    """Wait until no other run writes into a folder. The system lifts the lock of a process that dies."""
    handle = _locked(folder)
    try:
        yield
    finally:
        os.close(handle)


def _locked(folder: Path) -> int:
    if sys.platform == "win32":
        import msvcrt

        handle = os.open(folder / ".sonomix-lock", os.O_CREAT | os.O_RDWR | os.O_TEMPORARY)
        try:
            msvcrt.locking(handle, msvcrt.LK_LOCK, 1)  # it gives up after ten seconds
        except OSError:
            os.close(handle)
            raise OSError(0, "another run of sonomix is writing there", str(folder)) from None
    else:
        import fcntl

        handle = os.open(folder, os.O_RDONLY)
        with suppress(OSError):  # some network drives have no locks
            fcntl.flock(handle, fcntl.LOCK_EX)
    return handle


def exchange(folder: Path, changes: Sequence[FileChange]) -> None:
    """Make all changes or none. An OSError has the file that could not be changed as its ``filename``."""
    stage, target = folder / STAGE, folder
    with _ending_afterwards():
        try:
            # Not by tempfile: on Windows, files from its folders stay readable by their owner alone.
            stage.mkdir()
            plan = []
            for number, change in enumerate(changes):
                target = folder / change.name
                plan.append([change.name, change.keep_as, _staged(change, target, stage / str(number))])
            (stage / "draft").write_text(json.dumps(plan), encoding="ascii")
            (stage / "draft").replace(stage / _PLAN)
            for number, change in enumerate(changes):
                target = folder / change.name
                if change.keep_as:
                    (stage / f"{number}.kept").replace(folder / change.keep_as)
                if change.content is None:
                    target.unlink()
                else:
                    target.parent.mkdir(exist_ok=True)
                    (stage / str(number)).replace(target)
            (stage / _PLAN).unlink()
        except BaseException as error:
            with suppress(OSError):  # the plan then stays, for the next run
                undo(folder)
            if isinstance(error, OSError):
                error.filename = str(target)
            raise
        with suppress(OSError):
            _remove(stage)


def _staged(change: FileChange, target: Path, new: Path) -> str | None:
    """Put a file's new content and copies of its present one aside. Return the new content's checksum."""
    if os.path.lexists(target):
        if not (target.is_symlink() or target.is_file()):
            raise IsADirectoryError(0, "a folder has this name")
        for ending in (".old", ".kept") if change.keep_as else (".old",):
            shutil.copy2(target, new.with_suffix(ending), follow_symlinks=False)
    if change.content is None:
        return None
    if isinstance(change.content, Path):
        shutil.copyfile(change.content, new)
    else:
        new.write_bytes(change.content)
    return checksum(change.content)


def is_unfinished(folder: Path) -> bool:
    """Tell whether a change was begun in a folder, and neither ended nor undone."""
    return os.path.lexists(folder / STAGE)


def undo(folder: Path, is_spared: Callable[[Path], bool] = lambda path: False) -> None:
    """Put back what an unfinished change replaced. A file that was edited since, or is spared, stays."""
    stage = folder / STAGE
    if not is_unfinished(folder):
        return
    if stage.is_symlink() or not stage.is_dir():
        raise FileExistsError(0, "", str(stage))
    for number, (name, keep_as, written) in reversed(list(enumerate(_plan(stage)))):
        target, old = folder / name, stage / f"{number}.old"
        was_made = not (stage / str(number)).exists() and fingerprint(target) == written
        if was_made and not is_spared(target):
            if os.path.lexists(old):
                old.replace(target)
            else:
                target.unlink(missing_ok=True)
        if keep_as and fingerprint(folder / keep_as) == fingerprint(target):
            (folder / keep_as).unlink(missing_ok=True)
    (stage / _PLAN).unlink(missing_ok=True)
    _remove(stage)


def _plan(stage: Path) -> list[tuple[str, str | None, str | None]]:
    """With no plan, nothing was replaced yet, or all was."""
    try:
        plan = [(name, keep_as, new) for name, keep_as, new in json.loads((stage / _PLAN).read_bytes())]
        is_plain = all(PLAIN_NAME.fullmatch(each) for step in plan for each in step[:2] if each is not None)
    except (FileNotFoundError, ValueError, TypeError):
        return []
    return plan if is_plain else []


def _remove(stage: Path) -> None:
    for path in stage.iterdir():
        if not path.is_symlink():
            with suppress(OSError):
                path.chmod(stat.S_IWRITE)  # Windows does not remove a copy of a read-only file
        path.unlink()
    stage.rmdir()


@contextmanager
def _ending_afterwards() -> Iterator[None]:
    """Hold back a request to end the process until the change is made."""
    is_main = threading.current_thread() is threading.main_thread()
    if not is_main or signal.getsignal(signal.SIGTERM) is not signal.SIG_DFL:
        yield
        return
    requests: list[int] = []
    signal.signal(signal.SIGTERM, lambda number, _: requests.append(number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, signal.SIG_DFL)
        if requests:
            signal.raise_signal(signal.SIGTERM)
