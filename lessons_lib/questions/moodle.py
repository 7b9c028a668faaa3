"""A quiz as Moodle XML."""

from .judging import MESSAGES
from .pictures import Picture
from .quiz import Quiz

TYPES = {"Choice": "multichoice", "Number": "numerical", "Written": "essay"}


def as_moodle(quiz: Quiz) -> bytes:
    """Make the file: a category for each question, from which Moodle can draw one variant."""
    otherwise = MESSAGES["unknown"]
    return quiz.fill("moodle.xml", types=TYPES, address_of=_address_of, otherwise=otherwise)


def _address_of(picture: Picture) -> str:
    return f"@@PLUGINFILE@@/{picture.file_name}"
