"""The manual's commands and examples run, page by page, each in a copy of docs/examples.

In a `console` block, each `$ junctura` line must succeed, and each other line must stand in its
output, with `…` for anything. A `python` block is run. A block that begins `# name.ext` is a file.
"""

import re
import shlex
import shutil
from pathlib import Path

import pytest

import junctura

ROOT = Path(__file__).resolve().parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.DOTALL | re.MULTILINE)
FILE_NAME = re.compile(r"# ([\w./-]+\.\w+)\n")
LINK = re.compile(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)")
HEADING = re.compile(r"^#+ (.*)$", re.MULTILINE)


def text_of(page):
    return page.read_text("utf-8")


def squeezed(text):
    return " ".join(text.split())


def run_session(block, cli):
    for entry in re.split(r"^\$ ", block.replace("\\\n", ""), flags=re.MULTILINE)[1:]:
        command, *shown = entry.splitlines()
        program, *arguments = shlex.split(command, comments=True)
        assert program == "junctura", command
        result = cli(*arguments)
        assert result.exit_code == 0, f"{command}\n{result.stderr}"
        output = squeezed(f"{result.stdout} {result.stderr}")
        for line in shown:
            pattern = ".*".join(re.escape(squeezed(part)) for part in line.split("…"))
            assert re.search(pattern, output), f"{command}\n{line}\n{result.stdout}"


def write_file(name, content):
    Path(name).parent.mkdir(parents=True, exist_ok=True)
    Path(name).write_text(content, "utf-8")


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(text_of(page))], ids=lambda page: page.name
)
def test_the_examples_run(page, cli, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "docs" / "examples", tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    names = {}
    for language, block in BLOCK.findall(text_of(page)):
        if language == "console":
            run_session(block, cli)
        elif language == "python":
            exec(compile(block, page.name, "exec"), names)
        elif named := FILE_NAME.match(block):
            write_file(named[1], block[named.end() :])


def anchors(page):
    headings = HEADING.findall(BLOCK.sub("", text_of(page)))
    return {re.sub(r"[^\w\- ]", "", each.lower()).replace(" ", "-") for each in headings}


def test_every_link_leads_somewhere():
    broken = []
    for page in PAGES:
        for name, anchor in LINK.findall(BLOCK.sub("", text_of(page))):
            target = page.parent / name if name else page
            if not target.exists() or (anchor and anchor not in anchors(target)):
                broken.append(f"{page.name}: {name}#{anchor}")

    assert broken == []


def test_the_readme_lists_every_page():
    listed = {name for name, _ in LINK.findall(text_of(PAGES[0]))}

    assert {f"docs/{page.name}" for page in PAGES[1:]} <= listed


def keys_in(schema):
    if isinstance(schema, dict):
        yield from schema.get("properties", ())
        schema = list(schema.values())
    for inner in schema if isinstance(schema, list) else ():
        yield from keys_in(inner)


def named_in(pages):
    return set(re.findall(r"`([\w$]+)[`:]", " ".join(map(text_of, pages))))


def test_every_key_of_the_layout_file_is_named():
    assert set(keys_in(junctura.layout_schema())) - named_in(PAGES) == set()


def test_every_attribute_of_the_graph_is_named():
    graph = junctura.example("flat-junction").graph
    holders = [*graph.nodes.values(), *graph.edges.values()]

    assert set().union(*holders) - named_in([ROOT / "docs" / "graph.md"]) == set()
