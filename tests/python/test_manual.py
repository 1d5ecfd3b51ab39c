"""The programs in the manual run as they stand."""

import re
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
TEXT = "".join((ROOT / page).read_text(encoding="utf-8") for page in ("README.md", "doc/python.md"))
PROGRAMS = list(dict.fromkeys(re.findall(r"(?s)```python\n(.*?)```", TEXT)))


@pytest.mark.parametrize("program", PROGRAMS, ids=range(len(PROGRAMS)))
def test_program_prints_finite_results(program, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    exec(program, {})
    printed = capsys.readouterr().out
    assert re.search(r"[1-9]", printed) and not re.search("nan|inf", printed)
