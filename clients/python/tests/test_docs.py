"""Runs the Python of each page as one program. A comment "# → TEXT" says what a line prints."""

import re
import sys

import pytest

from support import ROOT, run


@pytest.mark.parametrize(
    "page", ["python.md", "gymnasium.md", "python-tools.md", "hosting.md", "in-process.md"]
)
def test_the_page_prints_what_it_says(page, tmp_path):
    blocks = re.findall(
        r"^```python\n(.*?)^```", (ROOT / "docs/guide" / page).read_text(), re.M | re.S
    )
    code = "\n".join(blocks)
    (tmp_path / "page.py").write_text(code)
    promised = re.findall(r"# → (.*)", code)
    assert promised
    assert run(sys.executable, "page.py", cwd=tmp_path).stdout.splitlines() == promised
