"""From a file's bytes to its text: byte-order marks, UTF-16 and Windows code pages."""

import codecs
import re
from contextlib import suppress

from planner.workbook.faults import Fault, InputError, refusal

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)
_LATIN, _OTHER_SCRIPTS = ("cp1252", "cp1250"), ("cp1251", "cp1253")
_VOWELS = "аеиоуыэюяіїєαεηιουωάέήίόύώ"
_OLD_EXCEL = b"\xd0\xcf\x11\xe0"
_SAVE_AS_UTF8 = "save it as 'CSV UTF-8'"


def decode(name: str, data: bytes) -> tuple[str, str]:
    """The text, and a note if its code page had to be guessed."""
    if data.startswith(_OLD_EXCEL):
        raise refusal("this is an old .xls file, or has a password", "save it as .xlsx, without a password", name)
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), "") or _unmarked_utf16(data)
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise refusal("the file is damaged or is not text", _SAVE_AS_UTF8, name) from None
        _refuse_nul(name, data.decode("latin-1"))
        encoding = _guess_code_page(name, data)
        return data.decode(encoding), f"{name}: read as code page {encoding}. If names look wrong, {_SAVE_AS_UTF8}."
    _refuse_nul(name, text)
    return text, ""


def encoded_like(name: str, data: bytes, text: str) -> bytes:
    """`text` in the encoding of the file `data`; in UTF-8 if that lacks one of its letters."""
    original = decode(name, data)[0]
    marked = [("\ufeff", encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be")]
    unmarked = [("", encoding) for encoding in ("utf-8", "utf-16-le", "utf-16-be", *_LATIN, *_OTHER_SCRIPTS)]
    for mark, encoding in (*unmarked, *marked):
        with suppress(UnicodeEncodeError):
            if (mark + original).encode(encoding) == data:
                return (mark + text).encode(encoding)
    return text.encode("utf-8-sig", "replace")


def _unmarked_utf16(data: bytes) -> str:
    """UTF-16 has a zero beside each ASCII letter, on the same side and from the first line on. A stray NUL does not."""
    head = data[:200]
    lean = head[1::2].count(0) - head[0::2].count(0)
    first_line = head.lstrip(b"\r\n\0").partition(b"\n")[0]
    if 16 * abs(lean) <= len(head) or b"\0" not in first_line.rstrip(b"\r\0"):
        return ""
    return "utf-16-le" if lean > 0 else "utf-16-be"


def _refuse_nul(name: str, text: str) -> None:
    if "\0" in text:
        line = text.count("\n", 0, text.index("\0")) + 1
        problem = "this row has a NUL character, so the file is damaged or is not text"
        raise InputError([Fault(name, line, "", problem, f"remove it and {_SAVE_AS_UTF8}")])


def _guess_code_page(name: str, data: bytes) -> str:
    import charset_normalizer

    _refuse_mixed_encodings(name, data)
    # Detection is unsure on a few accents among ASCII, which is how Western European text looks.
    if not re.search(rb"[\x80-\xff]{3}|[\x81\x8d\x8f\x90\x9d]|[A-Za-z][\xa3\xa5\xb3\xb9\xbf]|\xa3[a-z]", data):
        return "cp1252"
    cells = re.split(rb"[,;\t\r\n]", data[:1_000_000] if not data[:1_000_000].isascii() else data)
    foreign = b" ".join(cell for cell in cells if not cell.isascii())[:100_000]
    words = [word for word in re.findall(rb"[A-Za-z\x80-\xff]{3,}", foreign) if not word.isascii()]
    # Latin scripts mix their accents with ASCII letters; Cyrillic and Greek words have none.
    latin = 2 * sum(re.search(rb"[A-Za-z]", word) is not None for word in words) >= len(words)
    fitting = [page for page in (_LATIN if latin else _OTHER_SCRIPTS) if _gives_words(words, data, page)]
    if not fitting:
        raise refusal("the file's code page cannot be told", _SAVE_AS_UTF8, name)
    if not latin:  # on a few names, the detector takes Greek for Cyrillic
        return max(fitting, key=lambda page: sum(letter in _VOWELS for letter in foreign.decode(page).lower()))
    match = charset_normalizer.from_bytes(foreign, cp_isolation=fitting).best()
    return match.encoding if match else fitting[0]


def _refuse_mixed_encodings(name: str, data: bytes) -> None:
    text = data.decode("utf-8", "replace")
    strays = text.count("\ufffd")
    if len(text) - len(text.encode("ascii", "ignore")) >= 2 * strays:
        line = text.count("\n", 0, text.index("\ufffd")) + 1
        problem = "the file is UTF-8, but a letter in this row is not"
        raise InputError([Fault(name, line, "", problem, f"type it again and {_SAVE_AS_UTF8}")])


def _gives_words(words: list[bytes], data: bytes, page: str) -> bool:
    """Text in another code page, such as Chinese, comes out as a jumble of signs and letter cases."""
    decoded = (word.decode(page, "replace").strip("«»„“”\xa0") for word in words)
    sound = sum(word.isalpha() and (word.islower() or word.isupper() or word.istitle()) for word in decoded)
    return sound >= 0.7 * len(words) and "\ufffd" not in data.decode(page, "replace")
