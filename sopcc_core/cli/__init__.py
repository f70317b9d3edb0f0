"""The `sopcc` command."""

import sys
from typing import Annotated

import typer

from ..support.errors import InputError
from ..support.version import __version__
from . import commands as c

_typer = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (c.app, c.plan, c.inspect, c.sample, c.learn, c.compare, c.sweep, c.paper, c.planners, c.notebooks):
    _typer.command()(command)


@_typer.callback(invoke_without_command=True)
def _root(version: Annotated[bool, typer.Option("--version", help="Print the version.")] = False) -> None:
    """Stochastic orienteering with a chance constraint."""
    if version:
        print(__version__)
        raise typer.Exit


def main(arguments: list[str] | None = None) -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):  # on Windows a pipe has a code page, which cannot hold every name
            stream.reconfigure(encoding=None if stream.isatty() else "utf-8", errors="replace")
    try:
        _typer(arguments, prog_name="sopcc")
    except InputError as error:
        print(f"Error: {error}", file=sys.stderr)
        sys.exit(2)
