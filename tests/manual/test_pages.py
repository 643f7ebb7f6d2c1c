"""What the manual's pages point at exists: pages, pictures, keys, options, paths and labels."""

import ast
import re
import runpy
import tomllib

import pytest

from pvdesigner.cli.main import COMMANDS
from pvdesigner.project.model import Project
from pvdesigner.project.variants import VARIANTS
from tests.manual.pages import DOCS, PAGES, ROOT, blocks, name_of, prose

GUIDES = sorted((DOCS / "guides").glob("*.md"))


def links(page):
    """Yield the file and the heading of each link or picture that stays on this machine."""
    for target in re.findall(r"\]\((?!https?:)([^)]+)\)", prose(page)):
        path, _, anchor = target.partition("#")
        yield (page.parent / path).resolve() if path else page, anchor


def anchors(page):
    headings = re.findall(r"(?m)^#+ (.*)", prose(page))
    return {re.sub(r"[^\w\- ]", "", it.lower()).replace(" ", "-") for it in headings}


def mentions(pattern, pages=PAGES):
    return {
        (name_of(page), found)
        for page in pages
        for found in re.findall(pattern, page.read_text("utf-8"))
    }


def test_links_reach_their_pages_and_headings():
    broken = [
        (name_of(page), path.name, anchor)
        for page in PAGES
        for path, anchor in links(page)
        if not path.exists() or (anchor and anchor not in anchors(path))
    ]

    assert not broken


def test_each_study_opens_its_help_at_a_heading_that_exists():
    sources = (ROOT / "pvdesigner" / "gui").glob("*/workspace.py")
    targets = mentions(r'help_page = "(.*)"', sources)

    assert len(targets) > 5
    for _, target in targets:
        page, _, anchor = target.partition("#")
        assert anchor in anchors(DOCS / f"{page}.md") | {""}


def test_every_picture_is_shown_small_and_redrawn_by_the_script():
    pictures = set((DOCS / "images").iterdir())
    script = (ROOT / "packaging" / "manual" / "draw_pictures.py").read_text("utf-8")

    assert pictures == {path for it in PAGES for path, _ in links(it) if path.suffix == ".png"}
    assert all(f'"{path.stem}"' in script and path.stat().st_size < 120_000 for path in pictures)


def test_the_guides_have_pictures_and_take_half_an_hour():
    assert all(any(path.suffix == ".png" for path, _ in links(page)) for page in GUIDES)
    assert sum(len(page.read_text("utf-8").split()) for page in GUIDES) < 5500


def test_the_page_of_keys_is_up_to_date():
    script = runpy.run_path(str(ROOT / "packaging" / "manual" / "write_keys.py"))

    is_current = script["PAGE"].read_text("utf-8") == script["page"]()

    assert is_current, "Run: python packaging/manual/write_keys.py"


def test_every_key_that_is_named_exists():
    kinds = {name: [type(section)] for name, section in Project().sections()}
    kinds |= {name: classes.values() for name, (_, classes) in VARIANTS.items()}
    keys = {f"{name}.{key}" for name in kinds for it in kinds[name] for key in it.model_fields}

    named = mentions(rf"`((?:{'|'.join(kinds)})\.(?!pvwatts)\w+)")

    assert len(named) > 50 and not [it for it in named if it[1] not in keys]


def test_every_option_that_is_named_exists(cli, capsys, monkeypatch):
    monkeypatch.setenv("COLUMNS", "500")
    for command in COMMANDS:
        with pytest.raises(SystemExit):
            cli(command, "--help")
    options = {"--version", *re.findall(r"--[\w-]+", capsys.readouterr().out)}

    named = mentions(r"`(--[\w-]+)")

    assert len(named) > 50 and not [it for it in named if it[1] not in options]


def test_every_script_test_and_benchmark_that_is_named_exists():
    paths = mentions(r"(?<![\w/])((?:packaging|tests)/[\w/]+(?:\.\w+)?)")
    modules = mentions(r"tests\.benchmarks\.\w+")
    paths |= {(page, f"{module.replace('.', '/')}.py") for page, module in modules}

    assert len(paths) > 20 and not [it for it in paths if not (ROOT / it[1]).exists()]


def test_no_example_hides_in_a_block_without_a_language():
    unmarked = [text for page in PAGES for _, language, text in blocks(page) if not language]

    assert not [text for text in unmarked if "pvdesigner" in text or is_toml(text)]


def is_toml(text):
    try:
        return bool(tomllib.loads(text))
    except tomllib.TOMLDecodeError:
        return False


def test_the_guides_use_the_labels_of_the_window():
    sources = [ROOT / "pvdesigner" / name for name in ("gui", "project", "files/templates.py")]
    files = [path for it in sources for path in (it.rglob("*.py") if it.is_dir() else [it])]
    nodes = (node for path in files for node in ast.walk(ast.parse(path.read_text("utf-8"))))
    texts = {str(node.value) for node in nodes if isinstance(node, ast.Constant)}
    labels = {text.replace("&", "").strip(" …") for text in texts}
    labels |= {"Plan as DXF", "Import PAN", "Import OND"}  # The window puts these together.
    labels |= {"☰", "The sentence", "The plot", "The chosen design"}

    bold = [(page, " ".join(it.split())) for page, it in mentions(r"\*\*([^*]+)\*\*", GUIDES)]
    named = {(page, it) for page, text in bold if text[-1] != "." for it in text.split(" > ")}

    assert len(named) > 80 and not [it for it in named if it[1].rstrip("…") not in labels]
