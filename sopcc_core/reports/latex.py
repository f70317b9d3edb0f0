"""A table as LaTeX that pdflatex compiles, and that fits the width of the text."""

import re
import unicodedata

_SIGNS = {sign: "\\" + sign for sign in "&%$#_{}"} | {
    "\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "<": "$<$", ">": "$>$",
    "|": "$|$", "[": "{[}", "*": "{*}", '"': "''", "±": r"$\pm$", "–": "--", "—": "---", "−": "$-$", "★": r"$\star$",
    "✕": r"$\times$", "×": r"$\times$", "≈": r"$\approx$", "→": r"$\to$", "“": "``", "”": "''", "’": "'", "ß": r"\ss{}",
    "ø": r"\o{}", "Ø": r"\O{}", "ł": r"\l{}", "Ł": r"\L{}", "æ": r"\ae{}", "α": r"$\alpha$", "β": r"$\beta$",
    "δ": r"$\delta$", "ε": r"$\varepsilon$", "λ": r"$\lambda$", "μ": r"$\mu$", "σ": r"$\sigma$",
}  # fmt: skip
_ACCENTS = dict(zip("\u0300\u0301\u0302\u0303\u0308\u030a\u030c\u0327", "`'^~\"rvc", strict=True))
_LONGEST_HEADING = 9  # letters; a longer one is set on two lines
_ROWS_A_PAGE = 20


def _sign(sign: str) -> str:
    """Return one character as LaTeX. One that pdflatex has no font for is written as its Unicode number."""
    letter, *marks = list(unicodedata.normalize("NFD", sign))
    if sign in _SIGNS or sign.isspace() or " " < sign <= "~":
        return _SIGNS.get(sign, " " if sign.isspace() else sign)
    if letter.isascii() and len(marks) == 1 and marks[0] in _ACCENTS:
        return f"\\{_ACCENTS[marks[0]]}{{{letter}}}"
    return f"{{[}}U+{ord(sign):04X}]"


def _text(text: str) -> str:
    return "".join(map(_sign, unicodedata.normalize("NFC", text)))


def _stacked(lines: list[str], side: str) -> str:
    if len(lines) == 1:
        return _text(lines[0])
    return f"\\begin{{tabular}}[t]{{@{{}}{side}@{{}}}}" + r" \\ ".join(map(_text, lines)) + r"\end{tabular}"


def _heading_lines(text: str) -> list[str]:
    spaces = [found.start() for found in re.finditer(" ", text)]
    if len(text) <= _LONGEST_HEADING or not spaces:
        return [text]
    cut = min(spaces, key=lambda place: abs(place - len(text) / 2))
    return [text[:cut], text[cut + 1 :]]


def latex_table(head: list[str], rows: list[list[str]], labels: int, note: str) -> str:
    """Return the table, with each interval under its figure. A long one comes in parts that each fit a page."""
    sides = "l" * labels + "r" * (len(head) - labels)

    def line(cells: list[list[str]]) -> str:
        return " & ".join(map(_stacked, cells, sides)) + r" \\"

    lines = [r"% Needs \usepackage{booktabs,graphicx}."]
    for first in range(0, len(rows) or 1, _ROWS_A_PAGE):
        part = rows[first : first + _ROWS_A_PAGE]
        lines += [
            r"\par\noindent\resizebox{\ifdim\width>\linewidth\linewidth\else\width\fi}{!}{%",
            rf"\small\setlength{{\tabcolsep}}{{4pt}}\begin{{tabular}}{{{sides}}}",
            r"\toprule",
            line(list(map(_heading_lines, head))),
            r"\midrule",
            *(line([re.split(r"(?<=[\d%]) (?=[±(])|(?<=tied) ", cell, maxsplit=1) for cell in row]) for row in part),
            r"\bottomrule",
            r"\end{tabular}}\par\smallskip",
        ]
    return "\n".join([*lines, *[rf"\noindent{{\small {_text(note)}\par}}"] * bool(note), ""])
