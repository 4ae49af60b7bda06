"""What a spreadsheet's number format adds to a number: zeros, a prefix such as `WO-`, or a unit such as `min`."""

import re
import unicodedata
from dataclasses import dataclass
from functools import lru_cache

from planner.workbook.table import cell_text

# Quoted text, an escaped letter, a colour or locale in brackets, padding, or any one character.
_TOKEN = re.compile(r'"[^"]*"|\\.|\[[^\]]*\]|[_*].|General|.', re.IGNORECASE | re.DOTALL)
_CURRENCY = re.compile(r"eur|usd|gbp|chf|sek|nok|dkk|pln|czk|huf|aud|cad|inr|brl|mxn|zar|s?fr|kr|rs|r|rm|zł|kč|ft")
_TIME_UNIT = re.compile(r"h|hrs?|hours?|std|m|mins?|minutes?|minuten|s|secs?|seconds?|(day|week|month|year)s?|d|tage?")
_DIGITS = ("0", "#", "?")


@dataclass(frozen=True)
class _Format:
    """`body` is the part from the first digit to the last, as tokens."""

    prefix: str
    body: tuple[str, ...]
    suffix: str

    @property
    def is_code(self) -> bool:
        """Whether it lays out a name such as 0012 or 12-345, and not an amount."""
        is_whole = not {".", ","} & set(self.body)
        return is_whole and (self.body.count("0") > 1 or any(token not in _DIGITS for token in self.body))


def shown_number(value: float, number_format: str, with_any_unit: bool = False) -> str:
    """The number as the cell shows it, but never rounded, and without currency signs or thousands separators.

    A unit of time is always kept, as dropping it would turn minutes into hours. Other units and per cent signs are
    kept only `with_any_unit`.
    """
    layout = _parsed(number_format)
    if layout is None or value < 0:
        return cell_text(value)
    if "%" in layout.suffix:
        return f"{cell_text(value * 100.0)}%" if with_any_unit else cell_text(value)
    if layout.is_code and value == int(value):
        return f"{layout.prefix}{_laid_out(int(value), layout.body)}{layout.suffix}".strip()
    is_amount = bool({".", ","} & set(layout.body))
    prefix = layout.prefix if with_any_unit or not is_amount else ""
    unit = layout.suffix.strip(" .").lower()
    suffix = layout.suffix if with_any_unit or _TIME_UNIT.fullmatch(unit) else ""
    return f"{prefix}{_padded(value, layout.body)}{suffix}".strip()


@lru_cache(maxsize=1024)
def _parsed(number_format: str) -> _Format | None:
    """The format's first section. None for one that adds nothing, or is a fraction or scientific."""
    tokens = _TOKEN.findall(number_format)
    if ";" in tokens:
        tokens = tokens[: tokens.index(";")]
    tokens = ["#" if token.lower() == "general" else token for token in tokens if token[0] not in "[_*"]
    places = [place for place, token in enumerate(tokens) if token in _DIGITS]
    if not places or tokens == ["#"] or "?" in tokens:
        return None
    body = tuple(tokens[places[0] : places[-1] + 1])
    if "E" in body or "e" in body:
        return None
    return _Format(_label(tokens[: places[0]]), body, _label(tokens[places[-1] + 1 :]))


def _literal(token: str) -> str:
    return token.strip('"') if token.startswith('"') else token.removeprefix("\\")


def _label(tokens: list[str]) -> str:
    """The text before or after the digits, unless it is a currency or mere punctuation."""
    text = "".join(map(_literal, tokens))
    is_money = any(unicodedata.category(letter) == "Sc" for letter in text)
    if is_money or _CURRENCY.fullmatch(text.strip(" .").lower()) or not re.search(r"[\w%#]", text):
        return ""
    return text


def _laid_out(value: int, body: tuple[str, ...]) -> str:
    """Fills the places from the right, as a spreadsheet does."""
    digits, shown = list(str(value)), []
    for token in reversed(body):
        if token not in _DIGITS:
            shown.append(_literal(token))
        elif digits:
            shown.append(digits.pop())
        elif token == "0":
            shown.append("0")
    return ("".join(digits) + "".join(reversed(shown))).strip()


def _padded(value: float, body: tuple[str, ...]) -> str:
    """With the trailing zeros that the cell shows: step 1.10 is not step 1.1."""
    plain = cell_text(value)
    if "." not in body or "," in body or "e" in plain:
        return plain
    point = body.index(".")
    whole, _, decimals = plain.partition(".")
    decimals = decimals.ljust(body[point:].count("0"), "0")
    whole = whole.zfill(body[:point].count("0"))
    return f"{whole}.{decimals}" if decimals else whole
