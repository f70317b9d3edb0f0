"""Bytes in and out: size limits, encodings, and saving that never leaves half a file."""

import codecs
import os
import re
import uuid
from pathlib import Path

from ..support.errors import InputError

MAX_FILE_BYTES = 50 * 2**20

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def check_size(name: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise InputError(f"{name} is larger than the limit of 50 MB. Save only the points that you need.")
    if size == 0:
        raise InputError(f"{name} is empty.")


def read_bytes(path: str | os.PathLike[str]) -> bytes:
    try:
        with open(path, "rb") as file:
            data = file.read(min(os.fstat(file.fileno()).st_size or MAX_FILE_BYTES, MAX_FILE_BYTES) + 1)
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    check_size(Path(path).name, len(data))
    return data


def decode(name: str, data: bytes, warnings: list[str] | None = None) -> str:
    """Return text with plain line ends. An encoding that had to be guessed is noted in `warnings`."""
    encoding = next((encoding for mark, encoding in _MARKS if data.startswith(mark)), None)
    zeros = sorted(data[start:200:2].count(0) for start in (0, 1))
    if encoding is None and zeros[1] > len(data[:200]) // 3 and zeros[0] < zeros[1] / 4:
        encoding = "utf-16-be" if data[0] == 0 else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError:
        if encoding:
            raise InputError(f"{name} is damaged: it is not valid {encoding.upper()} text.") from None
        encoding = guess_encoding(data)
        text = data.decode(encoding, errors="replace")
        if warnings is not None:
            warnings.append(
                f"{name} is not valid UTF-8, and was read as {encoding}. Check names with accents, "
                f"and if they are wrong, name the encoding."
            )
    # Loggers pad their fields with NULs; other control characters mean that it is no text.
    if text.count("\0") > len(text) / 8 and (re.search("[\x01-\x08\x0e-\x19]", text) or "\n" not in text):
        raise InputError(f"{name} is not a text file.")
    return text.replace("\0", "").replace("\r\n", "\n").replace("\r", "\n").lstrip("\ufeff").rstrip("\x1a")


def as_utf8(name: str, data: bytes, encoding: str) -> bytes:
    """Return as UTF-8 a text whose encoding the user has named."""
    try:
        return data.decode(encoding).lstrip("\ufeff").encode("utf-8-sig")
    except LookupError:
        raise InputError(f"The encoding {encoding[:40]!r} is not known. Try one such as cp1250 or utf-8.") from None
    except ValueError:
        raise InputError(f"{name} is not valid {encoding} text.") from None


def _is_greek(sample: bytes) -> bool:
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=["cp1251", "cp1253"]).best()
    return bool(guess and guess.encoding == "cp1253")


def guess_encoding(data: bytes) -> str:
    """Return a Western code page, unless whole words are high bytes or it would put signs such as £ inside words."""
    from charset_normalizer import from_bytes

    sample = data[:100_000]
    tried = sample.decode(errors="replace")
    if sum(letter > "\x7f" for letter in tried) >= 2 * tried.count("\ufffd"):
        return "utf-8"  # perhaps with a stray byte
    in_runs = sum(map(len, re.findall(rb"[\x80-\xff]{3,}", sample)))
    if in_runs > 0.5 * sum(byte > 127 for byte in sample):
        words = re.findall(r"[^\x00-\x7f]+", sample.decode("cp1251", "replace"))
        if all(re.fullmatch("[А-ЯЁІЇЄ]?[а-яёіїє]*|[А-ЯЁІЇЄ]+", word) for word in words) and not _is_greek(sample):
            return "cp1251"  # on a few short names, statistics take it for Chinese
        guess = from_bytes(sample, cp_isolation=["cp1251", "cp1253", "cp932", "gb18030", "cp949"]).best()
        if guess:
            return guess.encoding

    def oddities(encoding: str) -> int:
        inside_words = re.findall(
            r"[^\x00-\x7f](?=[a-zA-Z\xc0-\u017f])|(?<=[a-z])[^\x00-\x7f]", sample.decode(encoding, "replace")
        )
        return sum((not sign.isalpha() and sign not in "°’´–“”²·") or sign in "ðþýÐÞÝ" for sign in inside_words)

    western = oddities("cp1252") - len(re.findall(rb"m\xb3(?![a-z])", sample))
    other = min(("cp1254", "cp1250", "cp1257"), key=oddities)
    return other if oddities(other) < western else "cp1252"


def check_writable(path: str | os.PathLike[str]) -> None:
    """Fail before long work rather than after it."""
    target = Path(path)
    if target.is_dir() or not (target.exists() or os.access(target.absolute().parent, os.W_OK)):
        raise InputError(f"Cannot write {path}: it is a folder, or its folder is missing or read-only.")


def save(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Write beside the target and rename, so that the old file stays whole until the new one is."""
    target = Path(os.path.realpath(path))
    data = content.encode() if isinstance(content, str) else content
    draft = target.parent / f".sopcc-{uuid.uuid4().hex}.part"
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device must not be replaced
            Path(path).write_bytes(data)
            return
        try:
            with open(draft, "xb") as file:
                file.write(data)
                file.flush()
                os.fsync(file.fileno())
            os.replace(draft, target)
        finally:
            draft.unlink(missing_ok=True)
    except OSError as error:
        raise InputError(f"Cannot write {path}: {error.strerror}.") from None


def file_stem(title: str) -> str:
    """Return the name's letters and digits, with dashes between the words."""
    return "-".join("".join(sign if sign.isalnum() else " " for sign in title).split())[:60] or "day"
