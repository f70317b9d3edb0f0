"""`sopcc app`."""

import gc
import os
import tomllib

from ..support.resources import DASHBOARD
from . import precompile


def run_app(port: int | None, address: str, browser: bool, scheduler: str | None) -> None:
    precompile.start()
    from streamlit.web import cli

    gc.freeze()  # what is loaded by now stays, so collections need not look through it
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
