"""The examples in the docstrings, in the manual and in examples/python."""

import doctest
import re
import signal
import sys

import pytest
from children import ROOT, output_of, started, wait_until

import lacunary as lc
from lacunary._value import Value

EXAMPLES = ROOT / "examples/python"
PAGES = ["README.md", "docs/python.md", "docs/boxes.md"]


def check(test):
    runner = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS)
    assert runner.run(test).failed == 0


def docstrings():
    finder = doctest.DocTestFinder()
    found = finder.find(lc, globs={})[:1]
    for name in lc.__all__:
        found += finder.find(getattr(lc, name), name, module=False, globs={"lc": lc})
    found += finder.find(Value, "Value", module=False, globs={"lc": lc})
    return [test for test in found if test.examples]


@pytest.mark.parametrize("test", docstrings(), ids=lambda test: test.name)
def test_docstring(test, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    check(test)


def test_all_that_is_public_is_documented():
    members = {name: getattr(lc, name) for name in lc.__all__}
    members |= {name: getattr(lc.Poly, name) for name in dir(lc.Poly) if name[0] != "_"}
    manual = "".join((ROOT / page).read_text() for page in PAGES)
    assert [name for name, member in members.items() if not member.__doc__] == []
    assert [name for name in members if not re.search(rf"\b{name}\b", manual)] == []


def blocks(page, language):
    return re.findall(rf"^```{language}\n(.*?)^```", (ROOT / page).read_text(), re.S | re.M)


@pytest.mark.parametrize("page", PAGES)
def test_sessions_in_the_manual(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    test = doctest.DocTestParser().get_doctest("\n".join(blocks(page, "pycon")), {}, page, page, 0)
    assert test.examples
    check(test)


@pytest.mark.parametrize(
    "program", [code for page in PAGES for code in blocks(page, "python")], ids=len
)
def test_programs_in_the_manual(program, tmp_path):
    """Each ends with a comment that holds its output."""
    (tmp_path / "program.py").write_text(program)
    output = output_of(sys.executable, "program.py", cwd=tmp_path)
    assert output == program.rpartition("  # ")[2]


def test_the_demo():
    output = output_of(sys.executable, EXAMPLES / "demo.py")
    assert "5,040 terms" in output and "1000 bits" in output


def test_the_linear_system():
    assert "satisfy every equation" in output_of(sys.executable, EXAMPLES / "system.py")


def test_the_determinant_is_interrupted_and_resumes(tmp_path):
    path = tmp_path / "probes"
    command = [sys.executable, EXAMPLES / "resume.py", path, "--order=6"]
    # A test that runs in the background may have inherited SIGINT as ignored.
    options = {"preexec_fn": lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)}
    with started(*command, "--delay=0.01", **options) as child:
        wait_until(lambda: path.exists() and path.stat().st_size > 2500, child)
        child.send_signal(signal.SIGINT)
        assert "Interrupted" in child.communicate()[0]
    report = re.search(r"(\d+) terms .* (\d+) from the checkpoint", output_of(*command))
    assert int(report[1]) == 120 and int(report[2]) >= 20
