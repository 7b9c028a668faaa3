"""Make, mark and export questions. The questions themselves are in the course's `questions/`."""

from .bank import question
from .forms import Choice, Number, Written, require
from .pictures import Picture

__all__ = ["Choice", "Number", "Picture", "Written", "question", "require"]
