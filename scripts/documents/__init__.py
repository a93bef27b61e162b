"""The parts of check_documents.py. Only `making` uses sonomix; the rest reads files as a reader would."""
