"""Failures that a user can act on."""


class ReadlightError(Exception):
    """Its message names the cause, and the remedy where there is one. It is shown as it is, with no traceback."""


class UnavailableError(ReadlightError):
    """The request was sound but cannot be served now, so it is worth sending again."""


class CannotRankError(UnavailableError):
    """The language model does not load, so no search can be reordered until the user mends that."""
