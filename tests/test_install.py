import os
import shlex
import shutil
import subprocess
import sys
import zipfile
from pathlib import Path

import pytest

import sopcc_core as sc

ROOT = Path(__file__).parents[1]


@pytest.mark.slow
def test_the_wheel_holds_the_dashboard_and_plans_from_an_empty_folder(tmp_path):
    subprocess.run([sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", tmp_path], cwd=ROOT, check=True)
    zipfile.ZipFile(next(tmp_path.glob("*.whl"))).extractall(tmp_path / "site")
    dashboard = tmp_path / "site" / "sopcc_core" / "_dashboard"
    for needed in ("app.py", "pages/parts/frame/shell.py", "assets/js/player.js", ".streamlit/config.toml"):
        assert (dashboard / needed).is_file()
    before = set((tmp_path / "site").rglob("*"))
    code = (
        "from sopcc_core import cli; from sopcc_core.support import resources; print(resources.DASHBOARD); cli.main()"
    )
    printed = subprocess.check_output(
        [sys.executable, "-B", "-c", code, "plan", dashboard / "assets/examples/detour.json", "--planner", "greedy"],
        cwd=tmp_path,
        env=os.environ | {"PYTHONPATH": str(tmp_path / "site")},
        text=True,
    )
    assert printed.startswith(f"{dashboard}\nRoute: 0 > ")
    assert set((tmp_path / "site").rglob("*")) == before, "nothing is written into the installation"


@pytest.mark.slow
def test_the_manuals_commands_run(own_registry, sopcc, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "assets", tmp_path / "assets")
    monkeypatch.chdir(tmp_path)
    lines = (ROOT / "docs" / "cli.md").read_text(encoding="utf-8").splitlines()
    commands = [shlex.split(line)[1:] for line in lines if line.startswith("sopcc ") and "assets/" in line]
    assert len(commands) > 4
    assert all(sopcc(*command) for command in commands)


def test_every_public_name_can_be_imported():
    assert all(getattr(sc, name) is not None for name in sc.__all__)
    assert not hasattr(sc, "nothing")
