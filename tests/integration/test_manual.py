"""The manual says what the programs and the schema do."""

import re
import subprocess

from conftest import ROOT

PAGES = {page: page.read_text() for page in [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]}


def test_the_page_of_keys_is_that_of_the_schema():
    made = subprocess.run([ROOT / "scripts" / "describe_configuration.py"], stdout=subprocess.PIPE, text=True)
    assert made.stdout == PAGES[ROOT / "docs" / "configuration.md"]


def test_each_verb_has_an_example_and_each_flag_is_in_the_manual(screeway):
    verbs = re.findall(r"^  ([a-z]+) ", screeway.run("--help").stdout, re.MULTILINE)
    assert len(verbs) > 15
    missing = []
    for verb in verbs:
        usage = screeway.run(verb, "--help").stdout
        assert re.search(rf"`{verb}[` ]", PAGES[ROOT / "docs" / "commands.md"])
        flags = set(re.findall(r"^  (--[a-z-]+)", usage, re.MULTILINE))
        example = re.search(rf"^Example: screeway {verb}\b(.*)", usage, re.MULTILINE)
        assert set(re.findall(r"--[a-z-]+", example[1])) <= flags
        pages = "".join(text for text in PAGES.values() if re.search(rf"(screeway |`){verb}\b", text))
        missing += [f"{verb} {flag}" for flag in flags if not re.search(rf"{flag}(?![a-z-])", pages)]
    assert missing == []


def test_each_link_leads_somewhere():
    def anchors(text):
        titles = re.findall(r"^#+ (.*)", text, re.MULTILINE)
        return {re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles}

    broken = []
    for page, text in PAGES.items():
        for file, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
            target = (page.parent / file).resolve() if file else page
            if not target.exists() or (anchor and anchor not in anchors(PAGES[target])):
                broken.append(f"{page.name}: {file}#{anchor}")
    assert broken == []


def test_each_key_has_a_sentence_of_its_own():
    rows = re.findall(r"^\| `(\S+)` \|.*\| (.*) \|$", PAGES[ROOT / "docs" / "configuration.md"], re.MULTILINE)
    groups = {key.rpartition(".")[0] for key, _ in rows}
    assert len(rows) > 200
    assert [key for key, text in rows if key not in groups and len(text.split(". ")[0].split()) < 6] == []


def test_each_reason_under_troubleshooting_is_one_that_the_daemons_give():
    folders = ("arbiter", "controller", "perception", "planner", "vehicle_io")
    source = "".join(file.read_text() for folder in folders for file in (ROOT / folder).rglob("*.cc"))
    reasons = re.findall(r"^\| `(.*?)` \|", PAGES[ROOT / "docs" / "troubleshooting.md"], re.MULTILINE)
    assert len(reasons) > 20
    assert [reason for reason in reasons if reason not in source] == []


def test_the_architecture_names_files_that_exist():
    files = re.findall(r"`(\w+/[\w/]+\.(?:h|cc))`", PAGES[ROOT / "docs" / "architecture.md"])
    assert len(files) > 20
    assert [file for file in files if not (ROOT / file).exists()] == []
