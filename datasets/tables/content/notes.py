"""What the reader tells of a file. A plain text is part of the account that is shown on request."""

from collections.abc import Iterable

from ...model.draft import WARNING


class Check(str):
    """A guess, which commands show unasked. It accounts for the columns or sheets it is `about`."""

    text: str
    about: tuple[object, ...]

    def __new__(cls, text: str, *about: object) -> "Check":
        note = super().__new__(cls, WARNING + text)
        note.text, note.about = text, about
        return note


class Unused(str):
    """Some part of the file that was left out."""


def accounted_for(notes: Iterable[str]) -> set[object]:
    return {thing for note in notes if isinstance(note, Check) for thing in note.about}


def as_texts(notes: list[str]) -> list[str]:
    """The notes as an instance keeps them, with all that was left out in one last warning."""
    unused = "; ".join(note for note in notes if isinstance(note, Unused))
    told = [str(note) for note in notes if not isinstance(note, Unused)]
    return [*told, f"{WARNING}not used: {unused}."] if unused else told
