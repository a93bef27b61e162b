"""The local page: a thin shell over the Python API."""
