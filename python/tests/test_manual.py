"""The code of docs/python.md, in its order."""

import re
import sys
from pathlib import Path

from support import PROJECT, command


def test_the_pages_code_runs() -> None:
    page = (PROJECT / "docs/python.md").read_text()
    # The networks are made smaller, and nothing else is changed.
    page = page.replace('scenario="mobile50"', 'scenario="mobile50", nodes=15, width=700, stop=36')
    script = []
    for code in re.findall(r"```python\n(.*?)```", page, re.DOTALL):
        if file := re.match(r"# (\w+\.py)\n", code):
            Path(file[1]).write_text(code)
        else:
            script.append(code)
    assert len(script) >= 4
    Path("page.py").write_text("\n".join(script))
    done = command(sys.executable, "-W", "error::UserWarning", "page.py")
    assert done.returncode == 0, done.stderr
