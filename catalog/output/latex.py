"""Tables in LaTeX that fit a portrait page, with no package but booktabs and longtable.

Widths are estimated here, in em of Computer Modern. A table that is too wide is set smaller, then
its text is wrapped, then its long headings become letters, and at last it continues below.
"""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from string import ascii_uppercase

from .escaping import latex_text, visible

# The text width of the class `article` in each size, at the tightest of 10, 11 and 12 points.
_NORMAL = 32.5
_SIZES = {"small": 35.0, "footnotesize": 38.3, "scriptsize": 41.5}
_USUAL_GAP, _GAP = 1.2, 0.7  # between columns
_LEAST_TEXT, _LEAST_HEADING, _LONGEST_WORD = 8.0, 3.0, 5.8  # to which wrapping may go
_LONGEST_HEADING, _LONGEST_PROSE_WORD = 13.0, 18.0
_LINES_IN_A_FLOAT = 40  # with its caption; a longer one might run off the page
_LETTERS = {
    **dict.fromkeys("il.,:;'![]|", 0.28),
    **dict.fromkeys("fj -", 0.34),
    **dict.fromkeys("rstI()", 0.4),
    **dict.fromkeys("cez", 0.45),
    **dict.fromkeys("0123456789ago/*$", 0.5),
    **dict.fromkeys("bdhknpquvxyJS", 0.56),
    **dict.fromkeys("ABCDEFGHKLNOPQRTUVXYZw=+<>_&−", 0.79),
    **dict.fromkeys("m%#", 0.84),
}
_OTHER_LETTER, _BOLD = 1.04, 1.16


@dataclass(frozen=True)
class Strip:
    """A column: its heading and cells as people read them, and the rows that are bold."""

    heading: str
    cells: Sequence[str]
    numbers: Sequence[bool]  # for each cell
    right: bool
    bold: frozenset[int]
    attached: bool  # it means nothing without the column to its left

    def widths(self) -> tuple[float, float, float]:
        """The least, that at which no cell wraps, and that at which the heading does not either."""
        cells = max(map(self.cell_width, range(len(self.cells))), default=0.0)
        words = [_width(word) for word in self.heading.split()]
        heading = max((w if w <= _LONGEST_WORD else _LEAST_HEADING for w in words), default=0.0)
        least = max(cells if self.right else min(cells, _LEAST_TEXT), heading)
        return least, max(least, cells), max(cells, _width(self.heading))

    def cell_width(self, row: int) -> float:
        text = self.cells[row].replace("-", "−") if self.numbers[row] else self.cells[row]
        return _width(text) * (_BOLD if row in self.bold else 1)


def table(strips: Sequence[Strip], keys: int, caption: str, label: str = "") -> str:
    """The first `keys` columns are repeated where the table continues below."""
    spans = [strip.widths() for strip in strips]
    if sum(span[2] + _USUAL_GAP for span in spans) <= _NORMAL:
        whole = [(strip, span[2]) for strip, span in zip(strips, spans, strict=True)]
        return _set([whole], None, caption, label)
    if _total(spans, 0) > _SIZES["footnotesize"] or _crowded(strips):
        strips, legend = _lettered(strips)
        spans, caption = [strip.widths() for strip in strips], f"{caption} {legend}".strip()
    size = next(
        (name for name in ("small", "footnotesize") if _total(spans, 1) <= _SIZES[name]),
        "scriptsize" if _SIZES["footnotesize"] < _total(spans, 0) <= _SIZES["scriptsize"] else None,
    )
    size = size or "footnotesize"
    parts = []
    for places in _parts(strips, spans, keys, _SIZES[size]):
        widths = _shared_out([spans[place] for place in places], _SIZES[size])
        parts.append([(strips[place], w) for place, w in zip(places, widths, strict=True)])
    return _set(parts, size, caption, label)


def prose(text: str) -> str:
    """Escaped text for a paragraph or a caption, in which even a very long name can break."""
    return _breakable(text, _LONGEST_PROSE_WORD)


def loosely(paragraphs: str) -> str:
    """Paragraphs whose lines stretch rather than overflow, as names cannot be hyphenated."""
    return f"{{\\emergencystretch=\\linewidth\n{paragraphs}\\par}}"


def _width(text: str) -> float:
    return sum(_LETTERS.get(letter, _OTHER_LETTER) for letter in visible(text))


def _total(spans: Sequence[Sequence[float]], level: int) -> float:
    return sum(span[level] + _GAP for span in spans)


def _long_heading(strip: Strip) -> bool:
    long_word = any(_width(word) > _LONGEST_WORD for word in strip.heading.split())
    return strip.right and (long_word or _width(strip.heading) > _LONGEST_HEADING)


def _crowded(strips: Sequence[Strip]) -> bool:
    """Whether long headings would have to be broken within their words."""
    words = (max(map(_width, ["", *s.heading.split()])) for s in strips)
    needs = [(max(word, strip.widths()[0]),) for word, strip in zip(words, strips, strict=True)]
    return _total(needs, 0) > _SIZES["footnotesize"]


def _lettered(strips: Sequence[Strip]) -> tuple[list[Strip], str]:
    """With a letter for each long heading over numbers, and a sentence that explains them."""
    places = [place for place, strip in enumerate(strips) if _long_heading(strip)]
    marks = {
        place: f"({ascii_uppercase[n % 26] * (n // 26 + 1)})" for n, place in enumerate(places)
    }
    legend = "; ".join(f"{mark} {strips[place].heading}" for place, mark in marks.items())
    lettered = [replace(s, heading=marks.get(place, s.heading)) for place, s in enumerate(strips)]
    return lettered, f"Columns: {legend}." if marks else ""


def _parts(
    strips: Sequence[Strip], spans: Sequence[Sequence[float]], keys: int, room: float
) -> Iterator[list[int]]:
    """The places of the columns in each part, spread evenly over as few parts as hold them."""
    first = list(range(min(keys, len(strips))))
    units: list[list[int]] = []
    for place in range(len(first), len(strips)):
        if not (units and strips[place].attached):
            units.append([])
        units[-1].append(place)

    def packed(limit: float) -> list[list[int]]:
        parts = [list(first)]
        for unit in units:
            if parts[-1] != first and _total([spans[p] for p in parts[-1] + unit], 0) > limit:
                parts.append(list(first))
            parts[-1] += unit
        return parts

    fewest = len(packed(room))
    limits = (room * share / 20 for share in range(10, 21))
    yield from next(parts for parts in map(packed, limits) if len(parts) == fewest)


def _shared_out(spans: Sequence[Sequence[float]], room: float) -> list[float]:
    """Spare room goes to the cells first, and then to the headings."""
    widths = [span[0] for span in spans]
    for level in (1, 2):
        spare = max(0.0, room - sum(widths) - _GAP * len(widths))
        wanted = [max(0.0, span[level] - w) for span, w in zip(spans, widths, strict=True)]
        # The modest wishes are met in full, so that only the longest texts wrap.
        for served, place in enumerate(sorted(range(len(spans)), key=wanted.__getitem__)):
            more = min(wanted[place], spare / (len(spans) - served))
            widths[place], spare = widths[place] + more, spare - more
    return widths


def _breakable(text: str, room: float) -> str:
    """Escaped, with places to break in each word that is wider than `room`."""

    def word(whole: str) -> str:
        if _width(whole) <= room + 1e-9:
            return latex_text(whole)
        pieces = re.findall(r"[^_/,=(-]*[_/,=(-]+|.+", whole)
        small = (bit for piece in pieces for bit in ([piece] if _width(piece) <= room else piece))
        return r"\allowbreak{}".join(map(latex_text, small))

    return " ".join(map(word, visible(text).split(" ")))


def _boxed(text: str, width: float, heading: bool, right: bool, bold: bool) -> tuple[str, int]:
    """Text within a width, and about how many lines it takes."""
    room = width / (_BOLD if bold else 1)
    if _width(text) <= room + 1e-9:
        return latex_text(text), 1
    shape = rf"\parbox[{'b' if heading else 't'}]{{{width + 0.05:.2f}em}}"
    words = rf"\ragged{'left' if right else 'right'}\strut {_breakable(text, room)}\strut"
    return f"{shape}{{{words}}}", math.ceil(1.3 * _width(text) / room)


def _column(strip: Strip, width: float) -> Iterator[tuple[str, int]]:
    yield _boxed(strip.heading, width, True, strip.right, False)
    for row, (text, number) in enumerate(zip(strip.cells, strip.numbers, strict=True)):
        bold = row in strip.bold
        cell, lines = text.replace("-", "$-$"), 1
        if not number:
            cell, lines = _boxed(text, width, False, strip.right, bold)
        yield rf"\textbf{{{cell}}}" if bold else cell, lines


def _set(
    parts: Sequence[Sequence[tuple[Strip, float]]], size: str | None, words: str, label: str
) -> str:
    """One float, or for more lines than fit on a page a longtable for each part."""
    blocks, height = [], math.ceil(_width(words) / 28)
    for part in parts:
        rows = list(zip(*(_column(*column) for column in part), strict=True))
        height += 1 + sum(max(lines for _, lines in row) for row in rows)
        head, *body = [" & ".join(cell for cell, _ in row) + r" \\" for row in rows] or [""]
        align = "".join("r" if strip.right else "l" for strip, _ in part)
        blocks.append((align, [r"\toprule", head, r"\midrule"], [*body, r"\bottomrule"]))
    mark = rf"\label{{{label}}}" if label else ""
    caption = [rf"\caption{{{prose(words)}}}{mark}"] if words else []
    setup = [r"\emergencystretch=\linewidth"] if _width(words) > 25 else []
    small = [rf"\{size}\setlength{{\tabcolsep}}{{{_GAP / 2}em}}"] if size else []
    lines: list[str] = []
    if height <= _LINES_IN_A_FLOAT:
        for align, top, body in blocks:
            lines += [r"\par\medskip"] * bool(lines)
            lines += [rf"\begin{{tabular}}{{{align}}}", *top, *body, r"\end{tabular}"]
        opening = [r"\begin{table}[htbp]", r"\centering", *setup, *caption]
        opening += [*[r"\smallskip"] * bool(caption), *small]
        return "\n".join([*opening, *lines, "\\end{table}\n"])
    for align, top, body in blocks:
        # Each longtable steps the counter, but the parts are one table.
        first = [] if lines else [line + r" \\" for line in caption]
        lines += [r"\addtocounter{table}{-1}"] * bool(lines)
        lines += [rf"\begin{{longtable}}{{{align}}}", *first, *top, r"\endfirsthead"]
        lines += [*top, r"\endhead", *body, r"\end{longtable}"]
    return "\n".join([r"\begingroup", *setup, *small, *lines, "\\endgroup\n"])
