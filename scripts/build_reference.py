"""Write docs/quantities.md from the catalogue."""

from pathlib import Path

from sonomix._output.explain import reference_page

PAGE = Path(__file__).parents[1] / "docs" / "quantities.md"

if __name__ == "__main__":
    PAGE.write_text(reference_page(), encoding="utf-8", newline="\n")
