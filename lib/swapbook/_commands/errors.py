"""The error that the command reports in one line."""


class CommandError(ValueError):
    """Something the user can mend."""
