"""The built-in study."""

from pathlib import Path

EXAMPLE = Path(__file__).parents[1] / "data" / "butanol_dodecane.csv"
