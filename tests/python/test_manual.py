"""The README, docs/ and examples/ against the program. CONTRIBUTING.md says how a page is read."""

import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from functools import cache
from pathlib import Path
from unittest.mock import create_autospec

import pytest

import manual
from kamscan import plotting
from kamscan.plotting import command as plot_command
from reduced import LIMITS
from shown_output import Checker, missing_line, unfounded_numbers

ROOT = Path(__file__).parents[2]
PAGES = sorted([*ROOT.glob("README.md"), *ROOT.glob("docs/*.md")])
JOBS = sorted(
    path for path in ROOT.glob("examples/**/*.toml") if re.search("^command *=", path.read_text(), re.M)
)

# Drops a launcher's options. Real ranks are the business of tests/runs and tests/install.
LAUNCHER = '#!/bin/sh\nwhile [ "$1" != kamscan ]; do shift; done\nexec "$@"\n'


def short(path):
    return str(path.relative_to(ROOT))


def save_only_the_first(figure, *arguments):
    """Layout and rendering take nine tenths of the time of a plot, and have tests of their own."""
    if not list(Path().glob("*.png")):
        figure.set_layout_engine("none")
        plotting.save(figure, *arguments)


@pytest.fixture
def shell(program, tmp_path, monkeypatch):
    """Runs a statement in a folder that has only examples/, at a reduced size unless its output is shown."""
    tools, folder, failures = tmp_path / "bin", tmp_path / "work", tmp_path / "failures"
    tools.mkdir()
    reducer = shlex.join([sys.executable, "-S", str(Path(__file__).with_name("reduced.py"))])
    scripts = dict.fromkeys(("mpirun", "mpiexec", "srun"), LAUNCHER)
    for name, text in (scripts | {"kamscan": f'#!/bin/sh\nexec {reducer} "$@"\n'}).items():
        (tools / name).write_text(text)
        (tools / name).chmod(0o755)
    shutil.copytree(ROOT / "examples", folder / "examples")
    monkeypatch.chdir(folder)
    monkeypatch.setenv("PATH", f"{tools}:{os.environ['PATH']}")
    monkeypatch.setenv("FAILURES", str(failures))
    monkeypatch.setenv("KAMSCAN_PROGRAM", str(program))
    monkeypatch.setenv("KAMSCAN_PYTHON", sys.executable)
    monkeypatch.setenv("KAMSCAN_CACHE", str(program.parents[1] / "kernel_cache"))
    monkeypatch.setattr(plot_command, "save", save_only_the_first)

    def run(statement, shown=""):
        if found := re.fullmatch(r"(\w+)=(\S+)", statement):
            monkeypatch.setenv(found[1], found[2])
            return
        # Examples on one page may share the name of their output.
        for output in re.findall(r"(?:-o|--output) +([\w./-]+)(?!\S)", statement):
            if statement.count(output) == 1:
                Path(output).unlink(missing_ok=True)
        found = re.fullmatch(r"kamscan plot ([\w./-]+\.h5)( [^|;&<>$]*)?", statement)
        if found and Path(found[1]).exists() and not shown:  # here, Matplotlib is imported already
            assert plot_command.main([*shlex.split(statement)[2:], "--dpi", "30", "--force"]) == 0, statement
            return
        monkeypatch.setenv("FULL_SIZE", "1" if shown else "")
        done = subprocess.run(
            ["bash", "-c", statement],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            timeout=300,
        )
        assert not failures.exists(), f"{statement}\n{failures.read_text()}{done.stdout[-2000:]}"
        assert done.returncode in (0, 75), f"{statement}\n{done.stdout[-2000:]}"
        assert missing_line(shown, done.stdout) is None, f"{statement}\n{done.stdout[-2000:]}"

    return run


@pytest.fixture
def python(package, monkeypatch):
    """Runs a block of Python, with no window, and with short scans unless its output is shown."""
    from matplotlib import pyplot

    from kamscan import _commands, _result, _running

    def execute(job, settings):
        short_scan = {"crossings": LIMITS["crossings"]} if job["command"] == "scan" else {}
        return _running.execute(job, short_scan | settings)

    def run(block, names):
        monkeypatch.setattr(_commands, "execute", execute if block.language == "python" else _running.execute)
        if block.language == "python":
            exec(re.sub(r"^%.*", "", block.text, flags=re.MULTILINE), names)
            return
        session = doctest.DocTestParser().get_doctest(block.text, {}, "page", None, 0)
        session.globs = names
        assert doctest.DocTestRunner(Checker(), verbose=False).run(session, clear_globs=False).failed == 0

    monkeypatch.setattr(_result.Result, "explore", create_autospec(_result.Result.explore))
    pyplot.switch_backend("agg")
    yield run
    pyplot.close("all")


@cache
def help_of(program, command):
    done = subprocess.run([program, command, "--help"], capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stderr
    return done.stdout


def check_mention(program, text):
    """What is no whole command must still name a command and options that exist."""
    found = re.match(r"kamscan ([a-z]+)(.*)", text)
    if found and found[1] != "plot":
        listed = help_of(program, found[1])
        for option in re.findall(r" (--[a-z-]+)", found[2]) if found[1] != "run" else ():
            assert re.search(rf"{option}\b(?!-)", listed), text


def provide_inputs(statement, shown):
    """A TOML or CSV file that is read but does not exist is the last that the page has shown."""
    for name, kind in re.findall(r"(?<!-o )(?<!> )(?<!\S)([\w-]+\.(toml|csv))\b", statement):
        if not Path(name).exists() and kind in shown:
            Path(name).write_text(shown[kind])


def run_page(text, program, shell, request):
    shown, names, count = {}, {}, 0
    for block in manual.blocks(text):
        commands = list(manual.statements(block)) if block.may_be_shell else []
        if block.language == "inline":
            check_mention(program, block.text)
            if re.match(r"kamscan \w+ (examples/|\S+ \w+=)", block.text):
                commands = list(manual.statements(block))
        elif block.language in ("python", "pycon"):
            request.getfixturevalue("python")(block, names)
            count += 1
        elif not commands:
            shown[block.language or "csv"] = block.text
        for statement in commands:
            provide_inputs(statement, shown)
            shell(statement, manual.outputs(block).get(statement, ""))
            count += 1
    return count


@pytest.mark.parametrize("page", PAGES, ids=short)
def test_the_commands_of_a_page_work(page, program, shell, request):
    text = page.read_text()
    count = run_page(text, program, shell, request)
    # A cruder count, so that no command escapes by its layout.
    plain = re.findall(r"^(?: {4,}|\$ |)kamscan [a-z]+ \S*[./=].*", text, re.MULTILINE)
    assert count >= len([line for line in plain if not manual.PLACEHOLDER.search(line)])


@pytest.mark.parametrize(
    "page",
    [
        "```sh\nkamscan scan kerr a=0.9 E=0.95 Lz=3 r=8 \\\n  --no-such-option\n```\n",
        "Text:\n\n    mpirun -n 4 build/bin/kamscan scan nothing | cat\n",
        "```\nfor i in 1 2; do\n  kamscan info $i.h5\ndone\n```\n",
        "```console\n$ kamscan export absent.h5\na,E\n```\n",
        "Run `kamscan scan kerr a=7 E=0.95 Lz=3 r=8`.\n",
        "See `kamscan devices --no-such-option`.\n",
        "```python\nassert 1 == 2\n```\n",
        "```pycon\n>>> 2 / 3\n0.665\n```\n",
        "```console\n$ kamscan potential kerr a=0 -o a.h5\nprograde ISCO: r = 6.002, ...\n```\n",
        "```console\n$ kamscan potential kerr a=0 -o a.h5 -q\n$ kamscan export a.h5 --columns r\n```\n",
    ],
)
def test_a_wrong_command_is_noticed(page, program, shell, request):
    with pytest.raises(AssertionError):
        run_page(page, program, shell, request)


@pytest.mark.parametrize(
    ("shown", "printed", "agrees"),
    [
        ("r = 6.000, ...", "r = 5.99999, E = 0.94", True),
        ("r = 6.002, ...", "r = 5.99999, E = 0.94", False),
        ("r = 6.000", "r = 5.99999, E = 0.94", False),
        ("25 orbits, in 0.3 s on cpu", "25 orbits, in 7 s on cuda:0", True),
        ("25 regular", "24 regular", False),
        ("25 regular", "25 chaotic", False),
        ("0.2310532129647741", "0.23105321296410328", True),
        ("0.2310533129647741", "0.23105321296410328", False),
        ("drift: 1.3e-11", "drift: 4e-11", True),
        ("drift: 1.3e-11", "drift: 4e-7", False),
        ("b\na", "a\nb", False),
    ],
)
def test_shown_output_is_held_to_its_digits(shown, printed, agrees):
    assert (missing_line(shown, printed) is None) == agrees


@pytest.mark.parametrize("page", [page for page in PAGES if page.stem.startswith("tutorial")], ids=short)
def test_the_text_of_a_tutorial_quotes_its_output(page):
    assert unfounded_numbers(page.read_text()) == []
    assert unfounded_numbers(page.read_text() + "\nThe width is 0.73519.") == ["0.73519"]


def test_the_index_lists_every_page():
    listed = re.findall(r"^\| \[[^]]*]\(([\w-]+\.md)\)", (ROOT / "docs/index.md").read_text(), re.MULTILINE)
    assert sorted([*listed, "index.md"]) == sorted(page.name for page in ROOT.glob("docs/*.md"))


def is_run_by_a_page(job):
    return any(re.search(rf"^ *kamscan run {short(job)}\b", page.read_text(), re.MULTILINE) for page in PAGES)


@pytest.mark.parametrize("job", [job for job in JOBS if not is_run_by_a_page(job)], ids=short)
def test_any_other_job_file_runs(job, shell):
    shell(f"kamscan run {short(job)}")


@pytest.mark.parametrize("page", PAGES, ids=short)
def test_the_links_of_a_page_lead_somewhere(page):
    text = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)
    for file, anchor in re.findall(r"\]\((?!\w+:)([^)#\s]*)#?([^)\s]*)\)", text):
        target = page.parent / file if file else page
        assert target.exists(), file
        assert not anchor or anchor in manual.anchors(target.read_text()), f"{file}#{anchor}"


def test_the_manual_shows_the_cpp_example_as_it_is():
    for name in ("CMakeLists.txt", "rotation_curve.cpp"):
        assert (ROOT / "examples/cpp" / name).read_text() in (ROOT / "docs/cpp.md").read_text()


def test_the_example_of_a_new_model_compiles():
    (example,) = (
        b for b in manual.blocks((ROOT / "docs/adding-a-model.md").read_text()) if b.language == "cpp"
    )
    folders = [f"-I{ROOT / folder}" for folder in ("", "src", "include")]
    command = [os.environ.get("CXX", "c++"), "-std=c++20", "-fsyntax-only", *folders, "-x", "c++", "-"]
    subprocess.run(command, input=example.text, text=True, check=True)


@pytest.mark.usefixtures("package")
def test_the_reference_and_the_stubs_are_those_of_the_program():
    import generate

    for file, text in generate.FILES.items():
        assert (ROOT / file).read_text() == text(), f"{file} is out of date: run ./dev docs"
