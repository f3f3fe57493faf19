"""The rows of the benchmark. bench/run prepares what they need."""

import argparse
import json
import os
import shutil
import subprocess
import time
from collections.abc import Callable
from dataclasses import replace
from statistics import median

from baselines.plan import Plan
from central import second_calls, whole_commands
from contestants import (
    NASHNET,
    Problem,
    bare_loop,
    baseline,
    free_port,
    nashnet,
    nashnet_in_containers,
    nashnet_over_tcp,
    new_folder,
    output_of,
    words,
    workers_of,
)
from crowds import play_crowd
from memory import footprint

PAPER = Problem("paper", 8)
MARKET = Problem("market", 100)
RIVALS = Problem("rivals", 100)
INLINE = ["--set", "runtime.engine=inline"]
FLOOD = ["--method", "flood"]
WORKERS = ["--set", "runtime.workers=2"]
LONGEST_BASELINE_SECONDS = 300

repeats = 5


def medians(*contestants: Callable[[], float]) -> list[float]:
    """They take turns, so that a change in the machine's load meets them all."""
    turns = [[contestant() for contestant in contestants] for _ in range(repeats)]
    return [median(values) for values in zip(*turns)]


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 100 else f"{value:.3g}"


def row(*cells: str) -> None:
    print("| " + " | ".join(cells) + " |", flush=True)


def compare(
    measure: str, ours: float, theirs: float, who: str, unit: str, target: float | None = None
) -> None:
    """A ratio above 1 means that nashnet is faster."""
    ratio = theirs / ours if unit == " s" else ours / theirs
    verdict = "" if target is None else f"{target}x, {'met' if ratio >= target else '**missed**'}"
    row(measure, figure(ours) + unit, f"{who}: {figure(theirs)}{unit}", f"{ratio:.2f}x", verdict)


def bound(measure: str, value: float, unit: str, limit: float) -> None:
    verdict = "met" if value < limit else "**missed**"
    row(measure, figure(value) + unit, "", "", f"under {limit:,}{unit}, {verdict}")


def best_plan(problem: Problem) -> Plan:
    """The fastest gains on a grid around nashnet's, tried on the inline engine."""
    plans: dict[int, Plan] = {}
    for alpha, step in [(a, h) for a in (0.9, 0.95, 1, 1.1) for h in (0.95, 1, 1.04, 1.08)]:
        plan = replace(
            problem.plan, alpha=alpha * problem.plan.alpha, step=step * problem.plan.step
        )
        gains = ["--alpha", plan.alpha, "--step", plan.step, "--set", "method.balance=exact"]
        limit = ["--set", f"stop.max_rounds={min(plans, default=10**6)}", "--out", new_folder()]
        command = words(NASHNET, "run", *problem.arguments, *INLINE, *gains, *limit, "--json")
        done = subprocess.run(command, capture_output=True, timeout=LONGEST_BASELINE_SECONDS)
        if done.returncode == 0:
            plans[json.loads(done.stdout)["rounds"]] = plan
    return plans[min(plans)]


def rates_of(problem: Problem, rounds: int) -> None:
    size = nashnet(problem, "--rounds", rounds, *INLINE).message_bytes
    ours, bare, mpi = medians(
        lambda: nashnet(problem, "--rounds", rounds).rate,
        lambda: bare_loop(problem, rounds, size),
        lambda: baseline("mpi", problem, replace(problem.plan, rounds=rounds)).rate,
    )
    measure = f"rounds a second, {problem.players} processes"
    compare(measure, ours, bare, "bare ZeroMQ", "", 0.9)
    compare(measure, ours, mpi, "C with MPI", "")


def rates_8() -> None:
    rates_of(PAPER, 10_000)
    ours, disropt = medians(
        lambda: nashnet(PAPER, "--rounds", 10_000).rate,
        lambda: baseline("disropt", PAPER, replace(PAPER.plan, rounds=3_000)).rate,
    )
    compare("rounds a second, 8 processes", ours, disropt, "DISROPT", "", 3.5)


def rates_100() -> None:
    rates_of(MARKET, 2_000)


def inline() -> None:
    ours, numpy = medians(
        lambda: nashnet(MARKET, *INLINE).rate, lambda: baseline("numpy", MARKET, MARKET.plan).rate
    )
    compare("rounds a second, inline, `market`, 100 players", ours, numpy, "NumPy", "", 1.5)


def answer_8() -> None:
    plan = best_plan(PAPER)
    ours, disropt, mpi, fixed = medians(
        lambda: nashnet(PAPER).seconds,
        lambda: baseline("disropt", PAPER, plan).seconds,
        lambda: baseline("mpi", PAPER, plan).seconds,
        lambda: nashnet(PAPER, "--alpha", 10, "--step", 0.1).seconds,
    )
    compare("launch to answer, the paper's example", ours, disropt, "DISROPT", " s", 8)
    compare("launch to answer, the paper's example", ours, mpi, "C with MPI", " s")
    bound("the same at alpha 10, step 0.1", fixed, " s", 3)


def answer_100() -> None:
    plan = best_plan(RIVALS)
    needed = baseline("numpy", RIVALS, plan).rounds
    stretch = baseline("mpi", RIVALS, replace(plan, rounds=2_000))
    foreseen = stretch.seconds + (needed - stretch.rounds) / stretch.rate
    is_too_long = foreseen > LONGEST_BASELINE_SECONDS
    who = f"C with MPI, {needed:,} rounds" + (", extrapolated" if is_too_long else "")
    ours, packed, mpi = medians(
        lambda: nashnet(RIVALS, *FLOOD).seconds,
        lambda: nashnet(RIVALS, *FLOOD, *WORKERS).seconds,
        lambda: foreseen if is_too_long else baseline("mpi", RIVALS, plan).seconds,
    )
    compare("launch to answer, `rivals`, 100 processes, `flood`", ours, mpi, who, " s", 50)
    compare("the same on 2 workers", packed, mpi, who, " s", 300)


def rates_on_workers(problem: Problem, rounds: int, target: float) -> None:
    ranks = workers_of(problem, *WORKERS)
    ours, mpi = medians(
        lambda: nashnet(problem, "--rounds", rounds, *WORKERS).rate,
        lambda: baseline("mpi", problem, replace(problem.plan, rounds=rounds), ranks).rate,
    )
    measure = f"rounds a second, {problem.players:,} players on 2 workers"
    compare(measure, ours, mpi, "C with MPI on 2 ranks", "", target)


def workers() -> None:
    rates_on_workers(MARKET, 5_000, 0.5)
    rates_on_workers(Problem("market", 1000), 200, 1)
    rivals = Problem("rivals", 1000)
    (seconds,) = medians(lambda: nashnet(rivals, *FLOOD, *WORKERS).seconds)
    bound("launch to answer, `rivals`, 1,000 players on 2 workers, `flood`", seconds, " s", 5)


def crowds() -> None:
    for game, players, limit in [("market", 100_000, 20), ("fleet", 10_000, 30)]:
        few, many = play_crowd(game, players // 10), play_crowd(game, players)
        measure = f"launch to answer, `{game}`, {players:,} players, {many.rounds} rounds"
        bound(measure, many.seconds, " s", limit)
        bound("its processes' peak memory, added up", many.megabytes, " MB", 1000)
        bound("its time against a tenth of the players", many.seconds / few.seconds, "x", 15)
        bound("its memory, likewise", many.megabytes / few.megabytes, "x", 12)


def central() -> None:
    for problem in (PAPER, Problem("capped", 20)):
        for measure, race, target in [
            ("whole command", whole_commands, 100),
            ("second call", second_calls, 3),
        ]:
            ours, theirs = (median(each) for each in zip(*(race(problem) for _ in range(repeats))))
            compare(f"{measure}, `{problem.game}`, inline", ours, theirs, "NashOpt", " s", target)


def start_up() -> None:
    few, many = medians(
        lambda: nashnet(PAPER, "--rounds", 0).seconds,
        lambda: nashnet(MARKET, "--rounds", 0).seconds,
    )
    bound("start-up plus shutdown, 8 processes", few, " s", 0.15)
    bound("start-up plus shutdown, 100 processes", many, " s", 1.5)


def scale() -> None:
    few, many = footprint(RIVALS, *FLOOD), footprint(Problem("rivals", 1000), *FLOOD)
    bound("launch to answer, `rivals`, 1,000 processes, `flood`", many.timing.seconds, " s", 120)
    bound("its agents' private memory", many.agent, " MB", 20)
    bound("its coordinator's peak memory", many.coordinator, " MB", 1000)
    slowdown = few.timing.rate / many.timing.rate / 10
    bound("an agent's time a round, 1,000 against 100 players", slowdown, "x", 10)
    bound("an agent's memory, 1,000 against 100 players", many.agent / few.agent, "x", 10)


def endurance() -> None:
    short, long = (footprint(PAPER, "--rounds", rounds) for rounds in (10_000, 100_000))
    bound("an agent's private memory, 8 processes", long.agent, " MB", 20)
    bound("the same after ten times the rounds", long.agent / short.agent, "x", 1.1)
    bound("the coordinator's, likewise", long.coordinator / short.coordinator, "x", 1.1)


def seconds_of(*command: object) -> float:
    start = time.perf_counter()
    output_of(NASHNET, *command)
    return time.perf_counter() - start


def graphs() -> None:
    file = new_folder() / "large.dot"
    file.write_text(output_of(NASHNET, "graph", "make", "random", "--nodes", 10_000))
    start = time.perf_counter()
    with subprocess.Popen([NASHNET, "graph", "info", file], stdout=subprocess.DEVNULL) as process:
        _, status, usage = os.wait4(process.pid, 0)
    assert status == 0
    bound("`graph info`, 10,000 nodes, 50,000 arrows", time.perf_counter() - start, " s", 10)
    bound("its peak memory", usage.ru_maxrss / 1000, " MB", 500)
    file.write_text(output_of(NASHNET, "graph", "make", "ring", "--nodes", 100_000))
    bound("`graph info`, a ring of 100,000", seconds_of("graph", "info", file), " s", 5)
    arguments = Problem("rivals", 1000).arguments
    bound("`check`, `rivals`, 1,000 players", seconds_of("check", *arguments), " s", 1)


def watched_rate(rounds: int) -> float:
    """With a client that asks for the status and the metrics twice a second."""
    port = free_port()
    pages = f"http://127.0.0.1:{port}/status http://127.0.0.1:{port}/metrics"
    poll = f"while sleep 0.5; do curl --silent --noproxy '*' --max-time 5 {pages}; done"
    with subprocess.Popen(["sh", "-c", poll], stdout=subprocess.DEVNULL) as client:
        try:
            return nashnet(PAPER, "--rounds", rounds, "--monitor", port).rate
        finally:
            client.terminate()


def features() -> None:
    rounds = 10_000
    plain, watched, barrier, tcp, curve = medians(
        lambda: nashnet(PAPER, "--rounds", rounds).rate,
        lambda: watched_rate(rounds),
        lambda: nashnet(PAPER, "--rounds", rounds // 4, "--set", "runtime.sync_every=1").rate,
        lambda: nashnet_over_tcp(PAPER, rounds, has_key=False).rate,
        lambda: nashnet_over_tcp(PAPER, rounds, has_key=True).rate,
    )
    compare("rounds a second with `--monitor`", watched, plain, "without", "", 0.9)
    compare("rounds a second with `sync_every: 1`", barrier, plain, "`auto`", "")
    compare("rounds a second over TCP", tcp, plain, "`run`", "", 0.6)
    compare("rounds a second over TCP with CURVE", curve, tcp, "without", "")
    image = ["docker", "image", "inspect", os.environ.get("NASHNET_IMAGE", "nashnet")]
    if shutil.which("docker") and subprocess.run(image, capture_output=True).returncode == 0:
        (contained,) = medians(lambda: nashnet_in_containers(PAPER, rounds).rate)
        compare("rounds a second in containers", contained, curve, "TCP with CURVE", "")
    else:
        row("rounds a second in containers", "not run: `docker-compose build` first", "", "", "")


if __name__ == "__main__":
    every = [rates_8, rates_100, inline, answer_8, answer_100]
    every += [central, workers, crowds, start_up, scale, endurance, graphs, features]
    groups = {group.__name__.replace("_", "-"): group for group in every}
    parser = argparse.ArgumentParser(prog="bench/run")
    parser.add_argument("--repeats", type=int, default=repeats)
    parser.add_argument("group", nargs="*", help=f"of {', '.join(groups)}; default: all")
    arguments = parser.parse_args()
    if unknown := set(arguments.group) - groups.keys():
        parser.error(f"no group is called {unknown.pop()}; choose from {', '.join(groups)}")
    repeats = arguments.repeats
    row("measure", "nashnet", "beside", "ratio", "target")
    row(*["---"] * 5)
    for name in arguments.group or groups:
        groups[name]()
