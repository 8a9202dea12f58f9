r"""BibTeX source that BibTeX, Biber and pandoc all read alike, and that needs no LaTeX package.

pandoc does not run TeX, and silently drops the commands that it does not know, such as `\char` and
`\textbraceleft`. BibTeX and Biber count every brace, even after a backslash.
"""

from collections.abc import Mapping

_SPELLINGS = {
    # The phantom has no width and pandoc drops it. It keeps the braces in pairs.
    "{": r"\{\vphantom{\}}",
    "}": r"\vphantom{\{}\}",
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
    # In LaTeX's default font encoding, \_ draws a rule, which cannot be copied from the PDF.
    "_": r"\string_",
    # A bare backtick is a quotation mark, and forms ligatures with ? and with itself. Biber
    # loses a brace if the group ends straight after the accent.
    "`": r"\`{}\relax",
}
# Each spelling has its own group, or pandoc would drop what follows it as an argument.
_GROUPS = {ord(c): f"{{{spelling}}}" for c, spelling in _SPELLINGS.items()}
# The ogonek is missing from LaTeX's default font encoding.
E_OGONEK = r"{\fontencoding{T1}\selectfont{}\k{e}}"
# Characters between the places where a line may break.
_RUN = 16


def code(text: str) -> str:
    r"""A graph6 string or an orbit key, in a typewriter font.

    >>> print(code("D?{"))
    \texttt{D?{\{\vphantom{\}}}}
    """
    runs = (text[at : at + _RUN] for at in range(0, len(text), _RUN))
    return r"\allowbreak ".join(rf"\texttt{{{run.translate(_GROUPS)}}}" for run in runs)


def prose(text: str) -> str:
    """Text that may hold anything, with a space for each character that could mean more."""
    return "".join(c if c.isascii() and (c.isalnum() or c in " .,:;+-()") else " " for c in text)


def record(kind: str, key: str, fields: Mapping[str, object]) -> str:
    lines = [f"  {name} = {{{value}}}," for name, value in fields.items() if value is not None]
    return "\n".join([f"@{kind}{{{key},", *lines, "}"])
