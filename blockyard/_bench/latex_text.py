"""Any text as LaTeX that `pdflatex` compiles with no package, and about how wide it will be."""

import re
import unicodedata
from itertools import groupby

# It gets a text that pdflatex has no letters for, and a spelling of it in ASCII. A document may define it otherwise.
FOREIGN_TEXT = r"\providecommand{\blockyardtext}[2]{#2}"

# The letters and signs that LaTeX has a command for, in text and in mathematics.
_TEXT_COMMANDS = {"\\": "textbackslash", "~": "textasciitilde", "^": "textasciicircum", "`": "textasciigrave"}
_TEXT_COMMANDS |= {"|": "textbar", "<": "textless", ">": "textgreater", "–": "textendash", "—": "textemdash"}
_TEXT_COMMANDS |= {"ß": "ss", "æ": "ae", "Æ": "AE", "œ": "oe", "Œ": "OE", "ø": "o", "Ø": "O", "ł": "l", "Ł": "L"}
_MATH_COMMANDS = {"×": "times", "ς": "varsigma", "λ": "lambda", "Λ": "Lambda"}
_MATH_COMMANDS |= {letter: unicodedata.name(letter).split()[-1].lower() for letter in "αβγδεζηθικμνξπρστυφχψω"}
_MATH_COMMANDS |= {letter: unicodedata.name(letter).split()[-1].capitalize() for letter in "ΓΔΘΞΠΣΥΦΨΩ"}
_SIGNS = {
    **{sign: f"\\{command}{{}}" for sign, command in _TEXT_COMMANDS.items()},
    **{sign: f"$\\{command}$" for sign, command in _MATH_COMMANDS.items()},
    **{sign: f"\\{sign}" for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*"},  # after a line's end, these would be its arguments
    **dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧ", "ABEZHIKMNOPTX", strict=True)),  # Greek capitals that look like Latin ones
    '"': r"\texttt{\char34}",
    "−": "$-$",
    "ο": "$o$",
}
_ACCENTS = {"\u0300": "`", "\u0301": "'", "\u0302": "^", "\u0303": "~", "\u0304": "=", "\u0306": "u", "\u0307": "."}
_ACCENTS |= {"\u0308": '"', "\u030a": "r", "\u030b": "H", "\u030c": "v", "\u0327": "c"}
_GREEK_ACCENTS = {"\u0300": "grave", "\u0301": "acute", "\u0308": "ddot"}  # those letters are set as mathematics
# In ems of Computer Modern, rounded up.
_WIDTHS = {**dict.fromkeys(" .,:;!'[]|ijlf", 0.34), **dict.fromkeys("()-rstI", 0.42), **dict.fromkeys("mwMW%", 0.92)}
_SMALL_LETTER, _DIGIT, _OTHER = 0.53, 0.5, 0.8


def escaped(text: str) -> str:
    """Text that stays text. Accents and Greek letters are typeset, and other scripts are spelt in ASCII."""
    parts = []
    for is_known, group in groupby(unicodedata.normalize("NFC", text), lambda sign: _typeset(sign) is not None):
        signs = "".join(group)
        if is_known:
            parts.append(re.sub("-(?=-)", "-{}", "".join(_typeset(sign) or "" for sign in signs)))  # or two make a dash
        else:
            parts.append(rf"\blockyardtext{{{signs}}}{{{escaped(_spelt(signs))}}}")
    return "".join(parts)


def width(text: str) -> float:
    """About how many ems the text takes."""
    shown = "".join(sign if _typeset(sign) else _spelt(sign) for sign in unicodedata.normalize("NFC", text))
    return sum(_WIDTHS.get(s, _DIGIT if s.isdigit() else _SMALL_LETTER if s.islower() else _OTHER) for s in shown)


def _typeset(sign: str) -> str | None:
    if sign in _SIGNS or sign.isascii():
        return _SIGNS.get(sign, sign)
    base, *marks = list(unicodedata.normalize("NFD", sign))
    if not marks or not set(marks) <= _ACCENTS.keys() or (letter := _typeset(base)) is None:
        return None
    for mark in marks:
        if not letter.startswith("$"):
            letter = f"\\{_ACCENTS[mark]}{{{letter}}}"
        elif mark in _GREEK_ACCENTS:
            letter = f"$\\{_GREEK_ACCENTS[mark]}{{{letter.strip('$')}}}$"
        else:
            return None
    return letter


def _spelt(signs: str) -> str:
    """A Korean syllable goes by its name in Unicode, as `seon` for 선. Any other sign goes by its number."""
    names = ((sign, unicodedata.name(sign, "")) for sign in signs)
    return "".join(n.split()[-1].lower() if n.startswith("HANGUL SYLLABLE") else f"[U+{ord(s):04X}]" for s, n in names)
