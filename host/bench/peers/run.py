"""Run the peers on asqn's benchmarks."""

import argparse
import contextlib
import sys
import warnings
from pathlib import Path

import numpy as np
import simopt_solvers
from bridge import Bridge, Problem
from objective import FinishedError, Objective
from results import Results, Run
from simopt_problems import SimOptProblem
from solvers import SOLVERS

SAMPLE_SIZES: dict[str, dict[str, tuple[int, ...]]] = {
    "models": {
        "L-BFGS-B": (1, 4, 16, 64),
        "Py-BOBYQA": (1, 4, 16, 64),
        "CMA-ES": (1, 4, 16, 64),
        "Optuna": (4, 16, 64),
    },
    "simopt": {"ASTRO-DF": (5, 15, 40), "Nelder-Mead": (10, 30, 60)},
    "more-wild": {"L-BFGS-B": (1, 4, 16), "Py-BOBYQA": (4, 16), "CMA-ES": (1, 4)},
}
SEEDS = {"models": 11, "simopt": 5, "more-wild": 3}
MAX_OPTUNA_TRIALS = 700
MAX_BOBYQA_WORK = 150_000
"""Points times d squared, to which Py-BOBYQA's time is about proportional. At d = 20 a run can take minutes."""


def applies(run: Run, problem: Problem) -> bool:
    """Say whether the run can be made, and in reasonable time."""
    points = problem.budget // run.samples
    if run.solver == "Optuna":
        return bool(np.isfinite(problem.upper - problem.lower).all()) and points <= MAX_OPTUNA_TRIALS
    if run.solver == "Py-BOBYQA" and run.suite == "more-wild":
        return run.seed == 1
    return run.solver != "Py-BOBYQA" or points * len(problem.start) ** 2 <= MAX_BOBYQA_WORK


def pending(results: Results, suite: str, case: str, seed: int) -> list[Run]:
    """List the runs of a case and seed that are not stored yet."""
    runs = [Run(suite, case, solver, n, seed) for solver, sizes in SAMPLE_SIZES[suite].items() for n in sizes]
    return [run for run in [Run(suite, case, "start"), *runs] if run not in results]


def run_plugin_suite(bridge: Bridge, results: Results, suite: str, seed: int) -> None:
    """Run the general-purpose peers on each case of a suite."""
    for name, case in bridge.cases(suite).items():
        runs = pending(results, suite, name, seed)
        if not runs:
            continue
        problem = bridge.open(case)
        for run in runs:
            if run.solver == "start":
                results.add(run, bridge.judge([(0, problem.start)]))
            elif applies(run, problem):
                objective = Objective(bridge, problem, run.samples, seed)
                with contextlib.suppress(FinishedError):
                    SOLVERS[run.solver](objective, seed)
                results.add(run, bridge.judge(objective.visits))


def run_simopt(results: Results, seed: int) -> None:
    """Run SimOpt's solvers on each of its four problems."""
    for name in simopt_solvers.PROBLEMS:
        problem = SimOptProblem(name)
        for run in pending(results, "simopt", name, seed):
            x = problem.x0 if run.solver == "start" else simopt_solvers.solve(name, run.solver, run.samples, seed)
            results.add(run, simopt_solvers.judge(problem, x))


def main() -> None:
    """Make the runs that are missing, and publish them all."""
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--bridge", required=True, help="the bridge executable")
    parser.add_argument("--cache", required=True, type=Path, help="the file of finished runs")
    parser.add_argument("--out", required=True, type=Path, help="the file to publish")
    parser.add_argument("--suite", action="append", choices=list(SEEDS), help="only this suite; repeatable")
    parser.add_argument("--seeds", type=int, help="this many seeds in place of each suite's own number")
    args = parser.parse_args()
    warnings.simplefilter("ignore")  # The solvers overflow far from the start, and say so at length.
    results = Results(args.cache)
    with contextlib.closing(Bridge(args.bridge)) as bridge:
        for suite in args.suite or SEEDS:
            for seed in range(1, 1 + (args.seeds or SEEDS[suite])):
                print(f"{suite}, seed {seed}", file=sys.stderr)
                if suite == "simopt":
                    run_simopt(results, seed)
                else:
                    run_plugin_suite(bridge, results, suite, seed)
    results.publish(args.out)


if __name__ == "__main__":
    main()
