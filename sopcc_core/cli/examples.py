"""`sopcc notebooks`."""

from pathlib import Path

from ..files.text import save
from ..support.errors import InputError
from ..support.resources import ASSETS


def copy_notebooks(folder: Path) -> None:
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"Cannot make the folder {folder}: {error.strerror}.") from None
    for notebook in sorted((ASSETS / "notebooks").glob("*.ipynb")):
        if (copy := folder / notebook.name).exists():
            print(f"{copy} is there already, and was left as it is.")
        else:
            save(copy, notebook.read_bytes())
            print(f"Saved {copy}.")
