"""`sopcc app`."""

import os
import tomllib
from typing import Annotated

import typer

from ..support.resources import DASHBOARD


def app(
    port: Annotated[int | None, typer.Option(min=1, max=65535, help="By default 8501, or the next free one.")] = None,
    address: Annotated[str, typer.Option(help="Where to listen. The app has no log-in.")] = "127.0.0.1",
    browser: Annotated[bool, typer.Option(help="Open a browser window.")] = True,
    scheduler: Annotated[str | None, typer.Option(help="Run experiments on this Dask scheduler.")] = None,
) -> None:
    """Open the dashboard."""
    from . import precompile

    precompile.start()
    from streamlit.web import cli

    if scheduler:
        os.environ["SOPCC_SCHEDULER"] = scheduler
    # Given as flags, the privacy settings hold whatever folder the command is run in.
    config = tomllib.loads((DASHBOARD / ".streamlit" / "config.toml").read_text(encoding="utf-8"))
    flags = {f"{part}.{key}": value for part in ("browser", "client", "server") for key, value in config[part].items()}
    flags |= {"server.address": address} | ({"server.port": port} if port else {})
    flags |= {} if browser else {"server.headless": True}
    cli.main(
        ["run", str(DASHBOARD / "app.py"), *(f"--{key}={str(value).lower()}" for key, value in flags.items())],
        prog_name="sopcc app",
    )
