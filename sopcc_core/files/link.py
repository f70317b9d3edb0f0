"""A scenario, or any other JSON, packed into a link's query string."""

import base64
import zlib

import numpy as np

from ..support.errors import InputError
from .scenario import Scenario

MAX_LINK_CHARACTERS = 16_000
_MAX_UNPACKED = 1_000_000
_TOO_LARGE = "This problem is too large for a link. Save the scenario and share the file."


def pack(text: str) -> str:
    token = base64.urlsafe_b64encode(zlib.compress(text.encode(), 6)).decode().rstrip("=")
    if len(token) > MAX_LINK_CHARACTERS or len(text) > _MAX_UNPACKED:
        raise InputError(_TOO_LARGE)
    return token


def link_token(scenario: Scenario) -> str:
    has_matrix = scenario.problem.matrix is not None or np.ndim(scenario.problem.alpha)
    if not scenario.day and has_matrix and scenario.problem.n > 250:  # spare the work of finding out
        raise InputError(_TOO_LARGE)
    return pack(scenario.to_json())


def unpack(token: str) -> str:
    if len(token) > MAX_LINK_CHARACTERS:
        raise InputError(f"The link is longer than the limit of {MAX_LINK_CHARACTERS:,} characters.")
    try:
        inflater = zlib.decompressobj()
        data = inflater.decompress(base64.urlsafe_b64decode(token + "=" * (-len(token) % 4)), _MAX_UNPACKED)
        if inflater.eof:
            return data.decode()
    except (ValueError, zlib.error):
        pass
    raise InputError("The link is damaged, cut short or unpacks to more than 1 MB. Ask for it again.")
