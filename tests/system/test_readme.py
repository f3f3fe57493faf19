"""Follows the README. The container tests run scripts/demo and docker-compose."""

import re
import shlex
import shutil

import pytest
from support import PAPER, PAPER_ANSWER, ROOT, decisions_of

README = ROOT / "README.md"


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```", README.read_text(), re.MULTILINE | re.DOTALL)


def test_its_commands_run(nashnet):
    for line in blocks("sh")[1].splitlines():
        program, *arguments = shlex.split(line)
        assert program == "build/nashnet"
        assert nashnet(*arguments).stdout


def test_its_scenario_is_the_papers(nashnet, tmp_path):
    shutil.copy(PAPER.with_name("network.dot"), tmp_path)
    (tmp_path / "game.yaml").write_text(blocks("yaml")[0])
    nashnet("run", "game.yaml", "--out", "run")
    assert decisions_of(tmp_path / "run") == pytest.approx(PAPER_ANSWER, abs=1e-5)


def test_every_link_in_the_manual_leads_somewhere():
    for page in [README, *ROOT.glob("docs/*.md")]:
        prose = re.sub(r"```.*?```", "", page.read_text(), flags=re.DOTALL)
        for file, anchor in re.findall(r"\]\(([^)#:]*)#?([^):]*)\)", prose):
            target = page.parent / file if file else page
            assert target.exists(), f"{page.name}: {file}"
            if anchor:
                headings = re.findall(r"^#+ (.*)", target.read_text(), re.MULTILINE)
                words = [re.sub(r"[^\w -]", "", text.lower()) for text in headings]
                assert anchor in [text.replace(" ", "-") for text in words], page.name


@pytest.mark.parametrize(
    "command",
    ["", "run", "coordinator", "agent", "check", "init", "inject", "resume", "report", "keygen"]
    + ["pack", "graph", "graph info", "graph make", "graph convert"],
)
def test_every_help_shows_an_example(nashnet, command):
    assert f"Example:\n  nashnet {command}" in nashnet(*command.split(), "--help").stdout
