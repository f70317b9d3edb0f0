"""Numbers that should be degrees: whether they are, and the ways in which they go wrong."""

import re

import numpy as np

from ...support.checks import Array
from ...support.errors import InputError
from .table import Cell, as_text

_NO_FIX = (999, 9999, 99999, 999999, 9999999, 999.99, 999.999, 9999.99, 9999.999, 32768, 32767)


def look_like_degrees(values: Array) -> bool:
    """Return whether the values look like degrees, whose spread is small beside their distance from (0, 0)."""
    centre = np.median(values, axis=0)
    spread, far = np.median(np.abs(values - centre).max(axis=1)), np.abs(centre).max()
    is_fine = (np.round(values, 3) != values).mean() > 0.5
    is_speck = spread < min(0.1, 0.005 * far) or (is_fine and spread < min(3.0, 0.03 * far))
    return bool(np.abs(values).max() <= 180 and is_speck and (values % 1).any())


def may_be_degrees(values: Array) -> bool:
    is_fine = (np.round(values, 2) != values).mean() > 0.5
    return bool(
        is_fine and (np.abs(values) <= (180, 90)).all() and np.ptp(values, axis=0).max() < 0.5 * np.abs(values).max()
    )


def has_no_fix(values: Array, in_degrees: bool) -> Array:
    """Return which rows hold what a receiver writes when it does not know: zeros, nines, or no place on Earth."""
    nines, zeros = np.isin(np.abs(values), _NO_FIX), values == 0
    odd = (nines & (values < 0)).any(axis=1) | nines.all(axis=1) | zeros.all(axis=1)
    if in_degrees:
        odd |= zeros.any(axis=1) | (np.abs(values) > (360, 90)).any(axis=1)
    if odd.all():
        return ~odd
    others = values[~odd]
    reach = 30 * np.median(np.abs(others - np.median(others, axis=0))) + (0.05 if in_degrees else 2000)
    wrong = odd & (np.abs(values - np.median(others, axis=0)).max(axis=1) > reach)
    is_off_earth = in_degrees & (np.abs(values) > (360, 90)).any(axis=1) & ~nines.any(axis=1)
    # Where most rows are off the Earth, it is the columns that are wrong.
    return wrong & ~is_off_earth if is_off_earth.sum() > len(others) else wrong


def unpacked(values: Array, has_sides: bool) -> tuple[Array, str] | None:
    """Return the degrees in packed numbers. NMEA writes 46° 46.872′ as 4646.872, and some loggers add seconds."""
    size = np.abs(values)
    if np.median(size.max(axis=1)) <= 360:
        return None
    forms = {"degrees and minutes run together (NMEA)": (size // 100, size % 100, 0 * size)}
    if has_sides:
        forms["degrees, minutes and seconds run together"] = (size // 10_000, size // 100 % 100, size % 100)
    for form, (degrees, minutes, seconds) in forms.items():
        fits = np.asarray(((degrees <= (180, 90)) & (minutes < 60) & (seconds < 60)).all(axis=1))
        if fits.mean() >= 0.75 and ((size % 1).any() or has_sides):
            return np.where(fits[:, None], np.sign(values) * (degrees + minutes / 60 + seconds / 3600), values), form
    return None


def check_decimal_point(source: str, cells: list[tuple[Cell, Cell]], values: Array) -> None:
    """Raise `InputError` if columns that are headed as degrees have lost their decimal point."""
    grouped = [
        as_text(cell) for pair in cells for cell in pair if re.fullmatch(r"-?\d{1,3}([.,]\d{3}){2,}", as_text(cell))
    ]
    is_whole = len(values) and not (values % 1).any() and np.median(np.abs(values)) > 1e5
    if len(grouped) >= len(cells) or is_whole:
        example, grid = (
            grouped[0] if grouped else f"{values[0, 1]:.0f}",
            "" if grouped else " If they are metres on a grid, give its CRS.",
        )
        raise InputError(
            f"{source} has {example} where degrees should be. A spreadsheet has probably lost the decimal point. "
            f"Export the original again, or import it with its columns as text.{grid}"
        )
