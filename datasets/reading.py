"""Reading an instance file, whose format is told by its content."""

from pathlib import Path

from .draft import Draft, ReadOptions
from .errors import InputError
from .formats import listing, tagged
from .instance import Instance
from .text import decode, read_bytes


def read_file(path: Path, options: ReadOptions) -> Instance:
    """The instance in a file, named by the file's stem."""
    data = read_bytes(path)
    try:
        return _draft(data, options).finish(path.stem)
    except InputError as error:
        raise InputError(f"{path}: {error}") from None


def _draft(data: bytes, options: ReadOptions) -> Draft:
    from .formats import document

    text = decode(data, options.encoding).text
    for form in (tagged, listing, document):
        if form.recognises(text):
            return form.read(text)
    raise InputError("this is in no known format")
