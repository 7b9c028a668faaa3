"""A quiz as a QTI 1.2 zip, in the dialect that Canvas itself exports."""

import re
from html import unescape

from ..files import digest, zipped
from .forms import Number
from .pictures import Picture
from .quiz import Quiz
from .variants import Variant

TYPES = {
    "Choice": "multiple_choice_question",
    "Number": "numerical_question",
    "Written": "essay_question",
}


def as_canvas(quiz: Quiz) -> bytes:
    """Make the zip: a group for each question, from which Canvas draws one variant."""
    pictures: dict[str, bytes] = {}

    def address_of(picture: Picture) -> str:
        pictures[f"images/{picture.file_name}"] = picture.png
        return f"%24IMS-CC-FILEBASE%24/images/{picture.file_name}"

    # Canvas takes two things with one identifier for the same thing, so these follow the content.
    wordings = [each.wording for variants in quiz.variants.values() for each in variants]
    ident = f"g{digest(repr([quiz.title, wordings]).encode())[:24]}"
    facts = {"ident": ident, "address_of": address_of, "pictures": pictures}
    facts |= {"types": TYPES, "mistakes_in": _mistakes_in, "as_plain_text": _as_plain_text}
    places = {  # the manifest is last, since it lists the pictures
        f"{ident}/{ident}.xml": "canvas_quiz.xml",
        f"{ident}/assessment_meta.xml": "canvas_settings.xml",
        "imsmanifest.xml": "canvas_manifest.xml",
    }
    files = {to: quiz.fill(name, **facts) for to, name in places.items()}
    return zipped(files | pictures)


def _mistakes_in(variant: Variant) -> str:
    """Canvas would give marks for any number that had feedback, so the mistakes share one note."""
    wrong = variant.answers[1:] if isinstance(variant.form, Number) else []
    return "".join(f"<p>If you got {each.text}: {each.feedback}</p>" for each in wrong)


def _as_plain_text(html: str) -> str | None:
    """Canvas drops entities, such as &lt;, from the text that it keeps of an option in HTML."""
    return None if re.search("<[^>]+>", html) else unescape(html)
