"""The error for anything about exercises that an instructor or student can put right."""


class GradingError(ValueError):
    """A notebook, folder or task cannot be used. The message says why."""
