"""The failures that a user is told of without a traceback."""


class InputError(ValueError):
    """Bad input. The message says where, what is wrong and how to fix it, one problem a line."""

    __module__ = "corner_array"


class RunError(Exception):
    """The input is good, but the work could not be finished."""
