"""An edit moves the cache of every kernel that depends on it, and of no other."""

import ast
import json
import os
import shutil
import subprocess
import sys

import pytest

from sopcc_core.support.kernel_cache import PACKAGE, sources_of

ASK = """
import json
from sopcc_core.support.kernel_cache import PACKAGE, folder_for, marker_folder
files = ["bandit/run.py", "search/decide.py", "routing/anneal.py"]
print(json.dumps({file: folder_for(PACKAGE / file).name for file in files} | {"markers": marker_folder().name}))
"""


@pytest.mark.slow
def test_an_edit_moves_only_the_kernels_that_depend_on_it(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / "sopcc_core", ignore=shutil.ignore_patterns("__pycache__"))
    options = {"cwd": tmp_path, "env": os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache"), "PYTHONPATH": "."}}
    before = json.loads(subprocess.check_output([sys.executable, "-B", "-c", ASK], **options))
    for edited, moved in {
        "support/rng.py": {"bandit/run.py", "search/decide.py", "routing/anneal.py", "markers"},
        "search/rollout.py": {"search/decide.py", "markers"},
        "costs/model.py": {"search/decide.py", "routing/anneal.py", "markers"},
        "files/read.py": set(),
    }.items():
        with open(tmp_path / "sopcc_core" / edited, "a") as source:
            source.write("# changed\n")
        after = json.loads(subprocess.check_output([sys.executable, "-B", "-c", ASK], **options))
        assert {name for name in after if after[name] != before[name]} == moved, edited
        before = after


@pytest.mark.slow
def test_another_processor_has_its_own_folders(tmp_path):
    def folders(**more):
        return subprocess.check_output(
            [sys.executable, "-c", ASK], env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)} | more
        )

    assert folders() == folders() != folders(NUMBA_CPU_NAME="generic")


def test_whatever_compiled_code_uses_comes_from_a_file_that_the_cache_watches():
    checked = 0
    for file in PACKAGE.rglob("*.py"):
        body = ast.parse(file.read_text("utf-8")).body
        homes = {
            alias.asname or alias.name: file.parents[line.level - 1] / f"{(line.module or '').replace('.', '/')}.py"
            for line in body
            if isinstance(line, ast.ImportFrom) and line.level
            for alias in line.names
        }
        for function in (one for one in body if isinstance(one, ast.FunctionDef)):
            if {"kernel", "inner", "inlined"} & set(map(ast.unparse, function.decorator_list)):
                used = {node.id for node in ast.walk(function) if isinstance(node, ast.Name)} - {"Array"}
                assert {homes[name] for name in used & homes.keys()} <= sources_of(file), (file, function.name)
                checked += 1
    assert checked > 100
