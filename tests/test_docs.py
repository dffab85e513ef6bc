import re
import tomllib
from pathlib import Path

import msgspec
import pytest

from build_tools import reason_tables
from simulator.resources import CONFIG_DIR
from simulator.server.settings import Settings
from simulator.server.settings_file import load_settings

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_a_page_s_links_tables_and_settings_hold(page, tmp_path):
    text = page.read_text("utf-8")
    assert text == reason_tables.updated(text), "run python -m build_tools.reason_tables"
    for target in re.findall(r"\]\((?!https?:)([^)#]+)", text):
        assert (page.parent / target).exists(), target
    for example in re.findall(r"```toml\n(.*?)```", text, re.DOTALL):
        if "[tool." not in example:
            (tmp_path / "example.toml").write_text(example)
            load_settings(tmp_path / "example.toml", {})


def test_the_readme_lists_every_page():
    readme = PAGES[0].read_text("utf-8")
    assert [page.name for page in PAGES[1:] if f"docs/{page.name}" not in readme] == []


def test_the_settings_listing_gives_every_key_at_its_default():
    listing = CONFIG_DIR / "settings.toml"
    assert load_settings(listing, {}) == Settings()
    named = set(re.findall(r"\w+", listing.read_text("utf-8")))
    assert keys(msgspec.to_builtins(Settings())) - named == set()


def test_the_listing_s_commented_examples_are_valid(tmp_path):
    text = (CONFIG_DIR / "settings.toml").read_text("utf-8")
    uncommented = re.sub(r"^# (?=\[|\w+ = )", "", text, flags=re.MULTILINE)
    (tmp_path / "all.toml").write_text(uncommented)
    assert tomllib.loads(uncommented).keys() == set(Settings.__struct_fields__)
    assert load_settings(tmp_path / "all.toml", {}).sessions[0].role == "floor_broker"


def keys(table):
    return set(table).union(*(keys(value) for value in table.values() if isinstance(value, dict)))
