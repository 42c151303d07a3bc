"""What keeps a user's text from acting as markup or a terminal command."""

import hashlib
import re

_LONGEST_SLUG = 120
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ufffe\uffff]")
# An underscore inside a word means nothing to Markdown, and is common in our names.
_MARKDOWN = re.compile(r"[\\`*\[\]|~$]|(?<![^\W_])_|_(?![^\W_])|^[#+-](?=[ #])")
_HTML = str.maketrans({"&": "&amp;", "<": "&lt;", ">": "&gt;"})
_LATEX = str.maketrans(
    {
        **{mark: "\\" + mark for mark in "&%$#_{}"},
        # After the \\ that ends a row, LaTeX would take these as that command's options.
        **{mark: "{" + mark + "}" for mark in "[]*"},
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "`": r"\textasciigrave{}",
        # pdfLaTeX does not know these, which our own sentences use.
        "≤": r"$\le$",
        "≥": r"$\ge$",
        "′": "$'$",
    }
)


def visible(text: str) -> str:
    """The text on one line, with control characters spelled out."""
    return _CONTROL.sub(lambda m: " " if m[0] in "\t\n\r" else ascii(m[0])[1:-1], text)


def markdown_text(text: str) -> str:
    return _MARKDOWN.sub(r"\\\g<0>", visible(text)).translate(_HTML)


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", visible(text).translate(_LATEX))


def slug(name: str) -> str:
    """A name for a file or a label. If it loses letters, it ends in a hash."""
    words = "-".join(re.findall("[a-z0-9]+", name.lower()))
    if name.isascii() and len(words) <= _LONGEST_SLUG:
        return words
    digest = hashlib.sha256(name.encode(errors="replace")).hexdigest()[:6]
    return f"{words[:_LONGEST_SLUG].rstrip('-')}-{digest}"
