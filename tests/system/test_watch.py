"""The report and the live page in headless Chromium, and the metrics under promtool."""

import json
import os
import shutil
import urllib.request

import pytest
from browser import Browser
from deployment import bits, undisturbed
from images import run
from support import PAPER, ROOT, free_port, result_of, settings, wait_until

INLINE = settings(runtime__engine="inline")
HOSTILE = '</script><img src=x onerror=alert(1)>"=1+1'


@pytest.fixture(scope="module")
def chromium(tmp_path_factory):
    browser = Browser(tmp_path_factory.mktemp("profile"))
    yield browser
    browser.close()


@pytest.fixture
def browser(chromium):
    yield chromium
    assert chromium.errors == []
    chromium.open("about:blank")


def fetch(port, path):
    direct = urllib.request.build_opener(urllib.request.ProxyHandler({}))
    with direct.open(f"http://127.0.0.1:{port}/{path}", timeout=30) as response:
        return response.read().decode()


def lines_in(browser, figure):
    return len(browser.each(f"[data-figure={figure}] .series"))


def write_hostile_graph(folder):
    name = json.dumps(HOSTILE)
    (folder / "hostile.dot").write_text(f"digraph {{ {name} -> b -> c -> {name} }}")
    return ["--topology", "hostile.dot"]


@pytest.mark.parametrize("theme", ["light", "dark"])
def test_the_report_draws_the_papers_plots(nashnet, tmp_path, browser, theme):
    nashnet("run", PAPER, *INLINE, "--out", "run")
    browser.open((tmp_path / "run/report.html").as_uri(), theme)
    assert browser.each("#verdict .badge") == ["converged"]
    assert browser.evaluate("document.documentElement.dataset.theme") == theme
    for figure in ("decisions", "xi", "weighted-error"):
        assert lines_in(browser, figure) == 8
    assert len(browser.each("[data-figure=topology] .node")) == 8
    browser.point("[data-figure=decisions] svg")
    assert len(browser.each("#tooltip:not([hidden]) tr")) >= 8


def test_a_plot_is_saved_as_svg(nashnet, tmp_path, browser):
    nashnet("run", PAPER, *INLINE, "--out", "run")
    browser.open((tmp_path / "run/report.html").as_uri())
    browser.call("Page.setDownloadBehavior", behavior="allow", downloadPath=str(tmp_path))
    browser.click("[data-figure=decisions] .save")
    (saved,) = wait_until(lambda: list(tmp_path.glob("*.svg")))
    assert wait_until(saved.read_text).count("<path") >= 8


def test_a_hundred_players_and_a_diverged_run_are_drawn(nashnet, tmp_path, browser):
    (tmp_path / "g.dot").write_text(nashnet("graph", "make", "random", "--nodes", 100).stdout)
    nashnet("run", PAPER, *INLINE, "--topology", "g.dot", "--method", "flood", "--out", "many")
    browser.open((tmp_path / "many/report.html").as_uri())
    assert lines_in(browser, "decisions") == 100 and browser.errors == []
    nashnet("run", PAPER, *INLINE, "--alpha", 10, "--step", 2, "--out", "bad", expect=1)
    browser.open((tmp_path / "bad/report.html").as_uri())
    assert browser.each("#verdict .badge") == ["diverged"]


def test_one_command_draws_both_of_the_papers_gains(nashnet, tmp_path, browser):
    run(ROOT / "examples/paper/reproduce", tmp_path, env=os.environ | {"NASHNET": nashnet.path})
    browser.open((tmp_path / "report.html").as_uri())
    assert browser.each("#verdict .badge") == ["converged"] * 2
    assert len(browser.each("#overlays .series")) >= 2


def test_a_name_stays_text(nashnet, tmp_path, browser):
    nashnet("run", PAPER, *INLINE, *write_hostile_graph(tmp_path), "--out", "run")
    browser.open((tmp_path / "run/report.html").as_uri())
    assert HOSTILE in browser.evaluate("document.body.textContent")
    assert browser.each("img") == []


def test_the_live_page_advances_and_watching_changes_nothing(nashnet, tmp_path, browser):
    port = free_port()
    process = nashnet.start("run", PAPER, "--monitor", port, "--set=runtime.pace=100", "--out", "r")
    wait_until(lambda: fetch(port, "healthz"))
    browser.open(f"http://127.0.0.1:{port}/")
    first = wait_until(lambda: browser.each("[data-measure=residual]"))
    wait_until(lambda: browser.each("[data-measure=residual]") != first)
    assert lines_in(browser, "decisions") == 8
    process.finish()
    wait_until(lambda: browser.each("#verdict .badge") == ["converged"])
    assert bits(result_of(tmp_path / "r")) == undisturbed(nashnet, PAPER)


@pytest.mark.skipif(not shutil.which("promtool"), reason="promtool is not installed")
def test_promtool_accepts_the_metrics(nashnet, tmp_path):
    port = free_port()
    nashnet.start("run", PAPER, *write_hostile_graph(tmp_path), "--monitor", port, "--hold")
    wait_until(lambda: json.loads(fetch(port, "status"))["round"] > 10)
    metrics = fetch(port, "metrics")
    assert metrics.count("nashnet_player_decision{") == 3
    run("promtool", "check", "metrics", input=metrics)


def test_a_comparison_draws_the_median_and_spread_of_its_seeds(nashnet, tmp_path, browser):
    varied = ["--vary", f"method.name=adaptive,flood,'{HOSTILE}'", "--vary", "network.seed=1..3"]
    nashnet(
        "compare", PAPER, *INLINE, *settings(network__loss=0.3), *varied, "--out", "all", expect=1
    )
    browser.open((tmp_path / "all/report.html").as_uri())
    for figure in ("error-round", "error-bytes"):
        assert lines_in(browser, figure) == len(browser.each(f"[data-figure={figure}] .band")) == 2
        assert browser.each(f"[data-figure={figure}] .save") == ["Save SVG"]
    assert browser.each(".badge") == ["converged"] * 6 + ["failed"] * 3
    assert not browser.each("img")
    rounds = sorted(result_of(run)["rounds"] for run in (tmp_path / "all").glob("*adaptive*"))
    assert browser.each(".sweep td:nth-child(3)")[0] == "{1:,} ({0:,} to {2:,})".format(*rounds)


def test_the_report_draws_outputs_references_and_paths(nashnet, tmp_path, browser):
    nashnet("run", ROOT / "examples/vehicles/scenario.yaml", *INLINE, "--out", "run")
    browser.open((tmp_path / "run/report.html").as_uri())
    assert lines_in(browser, "outputs") == len(browser.each("[data-figure=outputs] .guide")) == 12
    assert len(browser.each("[data-figure=paths] path.series")) == 6
    browser.point("[data-figure=paths] svg")
    assert browser.each("#tooltip:not([hidden]) tr")
