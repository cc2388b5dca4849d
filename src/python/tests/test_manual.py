"""The manual's Python runs as shown. A comment that starts with "prints" gives what its line must print."""

import os
import re
import shutil
import subprocess
import sys

import pytest
from support import ROOT

PAGES = ["README.md", "docs/python.md", *(["docs/tutorial.md"] * (ROOT / "docs/tutorial.md").exists())]


@pytest.mark.parametrize("page", PAGES)
def test_the_examples_of_a_page_run_in_turn(page, tmp_path):
    script = "\n".join(re.findall(r"(?ms)^```python\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8")))
    assert "import sargpu" in script
    shutil.copytree(ROOT / "data", tmp_path / "data")
    (tmp_path / "example.py").write_text(script, encoding="utf-8")
    environment = {**os.environ, "MPLBACKEND": "agg"}
    done = subprocess.run(
        [sys.executable, "example.py"], cwd=tmp_path, env=environment, capture_output=True, text=True, check=False
    )
    assert done.returncode == 0, done.stderr
    printed = iter(done.stdout.splitlines())
    for line in re.findall(r"# prints (.*)", script):
        assert line in printed, done.stdout
