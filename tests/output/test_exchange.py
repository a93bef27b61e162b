"""A run that ends in mid-write leaves nothing that the next one does not put right."""

import shutil
import signal
import subprocess
import sys
import threading
from pathlib import Path

import pytest
from support import CLEAN, run

from sonomix._output.exchange import STAGE, alone_in
from sonomix._output.folder import write_files

NEW = {"report.html": b"new", "tables.xlsx": b"new", "figures/b.svg": b"new"}


def everything(folder):
    return {p.relative_to(folder).as_posix(): p.read_bytes() for p in folder.rglob("*") if p.is_file()}


@pytest.fixture
def folder(tmp_path):
    """One file is ours, one was edited, and one will be stale."""
    write_files(tmp_path / "out", dict.fromkeys(["report.html", "tables.xlsx", "figures/a.svg"], b"old"))
    (tmp_path / "out" / "tables.xlsx").write_bytes(b"edited")
    return tmp_path / "out"


def moments(folder, work):
    """Return copies of a folder from before each step of some work: what a kill there would leave."""
    copies = []

    def watched(step):
        def each(*given, **named):
            copy = folder.with_name(f"{folder.name}-{len(copies)}")
            copies.append(shutil.copytree(folder, copy, ignore=shutil.ignore_patterns(".sonomix-lock")))
            return step(*given, **named)

        return each

    with pytest.MonkeyPatch.context() as patch:
        for name in ("replace", "unlink", "write_bytes", "write_text", "rmdir"):
            patch.setattr(Path, name, watched(getattr(Path, name)))
        work()
    return copies


def test_the_next_run_finds_the_folder_as_it_was_before_or_after(folder):
    before = everything(folder)
    ended = moments(folder, lambda: write_files(folder, NEW, ["svg"]))
    after = everything(folder)
    assert after["tables.yours.xlsx"] == b"edited" and "figures/a.svg" not in after
    mixed = [each for each in ended if (each / STAGE / "plan.json").exists()]
    assert len(mixed) > 4
    for each in ended:
        assert {"report.html", "tables.xlsx"} <= everything(each).keys()
        write_files(each, {})
        assert everything(each) == before if each in mixed else everything(each) in (before, after)


def test_so_does_the_run_after_one_that_was_killed_while_it_undid(folder):
    before = everything(folder)
    ended = moments(folder, lambda: write_files(folder, NEW, ["svg"]))
    last = [each for each in ended if (each / STAGE / "plan.json").exists()][-1]
    for each in moments(last, lambda: write_files(last, {})):
        write_files(each, {})
        assert everything(each) == before


def test_what_the_user_does_after_a_kill_is_kept_too(folder):
    for each in moments(folder, lambda: write_files(folder, NEW, ["svg"])):
        was_replaced = (each / "tables.xlsx").read_bytes() == b"new"
        (each / "tables.xlsx").write_bytes(b"edited again")
        write_files(each, NEW, ["svg"])
        kept = {content for name, content in everything(each).items() if ".yours" in name}
        assert b"edited again" in kept and kept <= {b"edited", b"edited again"}
        assert b"edited" in kept or not was_replaced


def test_a_plan_does_not_lead_out_of_its_folder(folder):
    (folder / STAGE).mkdir()
    (folder / STAGE / "0.old").write_bytes(b"planted")
    (folder / STAGE / "plan.json").write_text('[["../outside", null, null]]')
    write_files(folder, {})
    assert not (folder.parent / "outside").exists()


def test_a_second_run_waits_for_the_first(folder):
    second = threading.Thread(target=write_files, args=(folder, NEW))
    with alone_in(folder):
        second.start()
        second.join(0.3)
        assert (folder / "report.html").read_bytes() == b"old"
    second.join()
    assert (folder / "report.html").read_bytes() == b"new"


ENDED = """
import os, pathlib, runpy, sys
number, replace = int(sys.argv.pop(1)), pathlib.Path.replace
def ending(path, target):
    if target.name == "results.json":
        os.kill(os.getpid(), number)
    return replace(path, target)
pathlib.Path.replace = ending
runpy.run_module("sonomix", run_name="__main__")
"""


@pytest.mark.skipif(sys.platform == "win32", reason="Windows has neither signal")
@pytest.mark.parametrize("name", ["SIGTERM", "SIGKILL"])
def test_the_command_after_a_signal(name, tmp_path):
    number, out = getattr(signal, name), ["-o", str(tmp_path), "--formats", "html,json"]
    assert run("analyze", CLEAN, *out).status == 0
    before = everything(tmp_path)
    ended = [sys.executable, "-c", ENDED, str(int(number)), "analyze", str(CLEAN), "--terms", "1", *out]
    assert subprocess.run(ended, capture_output=True).returncode == -number
    assert everything(tmp_path)["report.html"] != before["report.html"]
    assert (tmp_path / STAGE).exists() == (name == "SIGKILL")
    assert run("analyze", CLEAN, *out).status == 0
    assert everything(tmp_path) == before
