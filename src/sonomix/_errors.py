"""The one error that sonomix raises on purpose."""


class SonomixError(ValueError):
    """The input or the call is unusable. The message names the place, the cause and the remedy."""
