import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright
from support import CLEAN

from sonomix._web.app import create_app


@pytest.fixture
def client():
    return create_app().test_client()


@pytest.fixture
def mistyped():
    """The clean study, with two digits of the density in cell C14 swapped: it was 765.09."""
    lines = CLEAN.read_text(encoding="utf-8").splitlines()[2:]
    return "\n".join(["T/K,x1,rho/(kg/m3),u/(m/s)", *lines]).replace("765.09", "756.09")


@pytest.fixture
def table():
    """1-butanol + dodecane at 288.15 K (doi:10.1021/je0497810), under one header that tells nothing."""
    return (
        "T/K\tx1\treading\tu/(m/s)\n"
        "288.15\t0.00000\t0.75236\t1317.27\n"
        "288.15\t0.19017\t0.75650\t1306.67\n"
        "288.15\t0.38654\t0.76298\t1298.07\n"
        "288.15\t0.48350\t0.76714\t1293.98\n"
        "288.15\t0.58849\t0.77265\t1289.78\n"
    )


@pytest.fixture(scope="module")
def browser():
    with sync_playwright() as playwright:
        paths = [*map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))]
        found = [
            path for path in (*paths, playwright.chromium.executable_path) if path and Path(path).exists()
        ]
        if not found:
            (pytest.fail if os.environ.get("SONOMIX_REQUIRE_BROWSER") else pytest.skip)(
                "No Chromium is installed."
            )
        yield playwright.chromium.launch(executable_path=found[0], args=["--disable-gpu", "--disable-quic"])


@pytest.fixture(scope="module")
def address():
    command = [sys.executable, "-m", "sonomix", "serve", "--no-browser"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        try:
            yield re.search(r"http://127\.0\.0\.1:\d+/", process.stdout.readline())[0]
        finally:
            process.terminate()


@pytest.fixture
def page(browser, address):
    page, faults = browser.new_page(permissions=["clipboard-read"]), []
    page.set_default_timeout(60_000)
    page.on("pageerror", lambda error: faults.append(error))
    page.on("console", lambda line: "Content Security Policy" in line.text and faults.append(line.text))
    page.goto(address)
    yield page
    page.close()
    assert not faults
