"""The error that the `lessons` command reports as one plain line."""


class CommandError(Exception):
    """Something that the user can put right. The message says what."""
