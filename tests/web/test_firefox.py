"""The main path in real Firefox. Playwright drives only its own build, so this speaks Marionette."""

import json
import shutil
import socket
import subprocess
import time

import pytest

ENTER = "\ue007"
PATIENCE = 60


def when(condition):
    """Return what a function gives as soon as it gives anything."""
    end = time.monotonic() + PATIENCE
    while not (found := condition()):
        assert time.monotonic() < end
        time.sleep(0.1)
    return found


class Firefox:
    """Each message is its length, a colon and JSON."""

    def __init__(self, stream):
        self._stream = stream
        self._receive()
        self.call("NewSession", timeouts={"implicit": PATIENCE * 1000})

    def _receive(self):
        length = b"".join(iter(lambda: self._stream.read(1) or b":", b":"))
        return json.loads(self._stream.read(int(length)))

    def call(self, name, **arguments):
        message = json.dumps([0, 1, f"WebDriver:{name}", arguments]).encode()
        self._stream.write(b"%d:%b" % (len(message), message))
        self._stream.flush()
        _, _, error, answer = self._receive()
        assert error is None, error
        return answer and answer.get("value")

    def find(self, selector):
        [own] = self.call("FindElement", using="css selector", value=selector).values()
        return own

    def on(self, selector, name, **arguments):
        return self.call(name, id=self.find(selector), **arguments)

    def type(self, selector, text):
        self.on(selector, "ElementSendKeys", text=text)

    def press(self, keys):
        """Type wherever the focus is."""
        steps = [{"type": kind, "value": key} for key in keys for kind in ("keyDown", "keyUp")]
        self.call("PerformActions", actions=[{"type": "key", "id": "keys", "actions": steps}])

    def shows(self, selector, text):
        script = "return document.querySelector(arguments[0])?.innerText ?? ''"
        return when(lambda: text in self.call("ExecuteScript", script=script, args=[selector]))


@pytest.fixture
def firefox(tmp_path):
    program = (
        shutil.which("firefox-esr") or shutil.which("firefox") or pytest.skip("No Firefox is installed.")
    )
    settings = {
        "marionette.port": 0,
        "network.dns.disabled": True,
        "network.proxy.type": 0,
        "browser.download.folderList": 2,
        "browser.download.dir": str(tmp_path),
        "browser.download.alwaysOpenPanel": False,
    }
    (profile := tmp_path / "profile").mkdir()
    lines = (f"user_pref({json.dumps(name)}, {json.dumps(value)});\n" for name, value in settings.items())
    (profile / "user.js").write_text("".join(lines), encoding="utf-8")
    command = [program, "--headless", "--marionette", "--no-remote", "--profile", str(profile)]
    with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL) as process:
        try:
            told = profile / "MarionetteActivePort"
            port = int(when(lambda: told.exists() and told.read_text(encoding="utf-8")))
            with (
                socket.create_connection(("127.0.0.1", port), 2 * PATIENCE) as link,
                link.makefile("rwb") as stream,
            ):
                yield Firefox(stream)
        finally:
            process.terminate()


def test_from_a_file_through_an_edit_and_a_reload_to_the_report_and_a_download(
    firefox, address, table, tmp_path
):
    (path := tmp_path / "run.txt").write_text(table, encoding="utf-8")
    firefox.call("Navigate", url=address)
    firefox.type("#files", str(path))
    firefox.type("#settings input[type=search]", f"1-butanol{ENTER}dodecane{ENTER}")
    firefox.on("[aria-label^='Quantity in column C'] option[value=density]", "ElementClick")
    firefox.shows("#verdict", "nothing to correct")
    firefox.on("tr[data-row='3'] td:nth-of-type(3)", "ElementClick")
    firefox.press(f"0.75651{ENTER}")
    firefox.call("Refresh")
    assert firefox.shows("#reading", "C3 from 0.75650 to 0.75651")

    firefox.on("#review .primary", "ElementClick")
    firefox.shows("#analyze-view .result:not([hidden])", "Report and downloads")
    firefox.on("#analyze-view [data-form=json]", "ElementClick")
    saved = tmp_path / "results.json"
    [study] = json.loads(when(lambda: saved.exists() and saved.read_bytes()))["studies"]
    assert study["points"]["density"] == pytest.approx([752.36, 756.51, 762.98, 767.14, 772.65])
    firefox.call("SwitchToFrame", element=firefox.find("#analyze-view iframe"))
    assert "1-butanol (1) + dodecane (2)" in firefox.on("h1", "GetElementText")
