"""The docs' commands, examples and files are run as they are written."""

import re
import shlex
import shutil
from pathlib import Path

import pytest
from typer.testing import CliRunner

from rig.cli.main import app
from rig.demo.auto import work
from rig.demo.examples import load_part_or_example
from rig.demo.session import open_demo
from rig.setup.understood import understand
from rig_simulators.instruments.mark10 import Mark10
from rig_simulators.instruments.mitutoyo import Multiplexer
from rig_simulators.ports import serve
from tests.bench import Bench, rig

ROOT = Path(__file__).parents[1]
DOCS = ROOT / "docs"
EVERY_PAGE = [ROOT / "README.md", *sorted(DOCS.rglob("*.md"))]
# The tutorials have a test of their own, in tests/docs.
PAGES = {page.name: page for page in DOCS.glob("*.md")} | {"README.md": ROOT / "README.md"}
# These ask questions, or are another project's files. Each has a test of its own.
ELSEWHERE = (
    "rig init",
    "rig probe",
    "rig gauge-check",
    "rig serve --log demo.db",
    "simulated_bench",
    "acme_gauge",
)

pytestmark = pytest.mark.xdist_group("docs")


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", PAGES[page].read_text("utf-8"), re.S)


def pages_with(language):
    return [page for page in sorted(PAGES) if blocks(page, language)]


@pytest.fixture(scope="module")
def shop(tmp_path_factory):
    """A folder with the README's files, a log, and the tables that the docs speak of."""
    folder = tmp_path_factory.mktemp("shop")
    part, bench = blocks("README.md", "toml")
    (folder / "part.toml").write_text(part)
    (folder / "bench.toml").write_text(bench)
    with open_demo(folder / "log.db", load_part_or_example("lel4-400"), seed=1, fast=True) as demo:
        list(work(demo, 3))
    with Bench(folder / "log.db", part, bench) as typed:
        for serial, newtons in enumerate((39, 40, 41), 1):
            typed.work(f"{serial:04}", newtons)
    shutil.copy(folder / "log.db", folder / "demo.db")
    rings = (f"{n // 5},{74 + n * 7 % 11 / 1000}\n" for n in range(150))
    (folder / "rings.csv").write_text("sample,diameter\n" + "".join(rings))
    study = (f"{n % 5},{'AB'[n % 2]},{n % 5 + n * 7 % 11 / 100}\n" for n in range(30))
    (folder / "study.csv").write_text("part,operator,value\n" + "".join(study))
    return folder


@pytest.fixture
def in_the_shop(shop, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(shop, tmp_path / "shop"))
    monkeypatch.setenv("RIG_LOG", "log.db")


@pytest.mark.parametrize(
    "page",
    [
        page if page == "README.md" else pytest.param(page, marks=pytest.mark.long)
        for page in pages_with("sh")
    ],
)
def test_commands(page, in_the_shop):
    script = "".join(blocks(page, "sh")).replace("\\\n", " ")
    if "rig init --" in script:
        Path("part.toml").unlink()
        Path("bench.toml").unlink()
    dials = Multiplexer({1: lambda: 0.1, 2: lambda: 0.2})
    with serve(Mark10(lambda: 4.0)) as gauge, serve(dials) as multiplexer:
        script = script.replace("/dev/ttyUSB0", gauge.port).replace(
            "/dev/ttyUSB1", multiplexer.port
        )
        for words in (shlex.split(line, comments=True) for line in script.splitlines()):
            if words[0] in ("python", "pipx") or " ".join(words) in ELSEWHERE:
                continue
            if ".pdf" in " ".join(words) and not shutil.which("chromium"):
                continue
            assert words.pop(0) == "rig"
            if words[0] == "run":  # it reads the process's own input
                assert "Who is working?" in rig(*words).stdout
                continue
            until = ["--count", "3"] * (words[0] == "read")  # in place of Ctrl+C
            done = CliRunner().invoke(app, [*words, *until], catch_exceptions=False)
            assert (done.exit_code, bool(done.output)) == (0, True), (words, done.output)


@pytest.mark.parametrize("page", pages_with("python"))
def test_python_examples(page, in_the_shop):
    with serve(Mark10(lambda: 4.0)) as gauge:
        for example in blocks(page, "python"):
            if not any(word in example for word in ELSEWHERE):
                exec(example.replace("/dev/ttyUSB0", gauge.port), {})


@pytest.mark.parametrize(
    "page",
    ["README.md", "instruments.md", "text-gauges.md", "setup.md", "part-files.md", "procedures.md"],
)
def test_part_and_bench_files(page, tmp_path):
    for text in blocks(page, "toml"):
        if "acme_gauge" not in text:
            (tmp_path / "file.toml").write_text(text)
            assert hasattr(understand(tmp_path / "file.toml")[0], "kind") == ("kind =" in text)


def test_the_old_sheet(in_the_shop):
    Path("old.csv").write_text(*blocks("reports.md", "csv"))
    assert '"imported": 1' in rig("log", "import", "old.csv", "--json").stdout


def links_in(page):
    for file, anchor in re.findall(r"\]\(([^#):]*)#?([^):]*)\)", page.read_text("utf-8")):
        yield (page.parent / file if file else page).resolve(), anchor


@pytest.mark.parametrize("page", EVERY_PAGE, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links(page):
    for target, anchor in links_in(page):
        assert target.exists(), target
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.M)
            anchors = [re.sub(r"[^\w-]", "", h.lower().replace(" ", "-")) for h in headings]
            assert anchor in anchors, target


def test_the_index_lists_every_page():
    listed = {target for target, _ in links_in(DOCS / "README.md")}
    assert {page.resolve() for page in EVERY_PAGE} - listed == {(DOCS / "README.md").resolve()}
