"""What a user does on the page, for the tests in a browser."""

from playwright.sync_api import expect

expect.set_options(timeout=60_000)

DROP = """files => {
  const dataTransfer = new DataTransfer();
  for (const [name, bytes] of files) dataTransfer.items.add(new File([new Uint8Array(bytes)], name));
  const options = { dataTransfer, bubbles: true, cancelable: true };
  const box = document.querySelector("#drop");
  for (const type of ["dragover", "drop"]) box.dispatchEvent(new DragEvent(type, options));
}"""


def drop(page, files):
    page.evaluate(DROP, [[name, list(content)] for name, content in files.items()])


def press(page, name):
    page.get_by_role("button", name=name).click()


def downloaded(page, name):
    with page.expect_download() as download:
        press(page, name)
    return download.value.path().read_bytes()


def name_components(page):
    page.locator("#settings").get_by_label("Add a component").press_sequentially("1-butanol\ndodecane\n")
