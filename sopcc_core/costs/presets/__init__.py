"""Delays that go by a name. Each file here is one, and its name is the file's, with spaces for underscores.

Its docstring describes it to users. Its `distribution()` returns a frozen scipy distribution, or samples.
"""

import importlib
import pkgutil

PRESETS = {
    found.name.replace("_", " "): importlib.import_module(f".{found.name}", __name__)
    for found in pkgutil.iter_modules(__path__)
}
