"""A Python file as text and back, in the encoding that it declares."""

import io
import tokenize


def source_text(data: bytes) -> str:
    """A byte order mark stays in the text."""
    return data.decode(_encoding(data), errors="replace")


def source_bytes(text: str) -> bytes:
    return text.encode(_encoding(text.encode()), errors="replace")


def _encoding(source: bytes) -> str:
    try:
        return tokenize.detect_encoding(io.BytesIO(source).readline)[0].removesuffix("-sig")
    except SyntaxError:
        return "utf-8"
