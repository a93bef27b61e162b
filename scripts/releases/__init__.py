"""The parts of compare_releases.py."""
