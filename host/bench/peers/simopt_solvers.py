"""SimOpt's own solvers on its own problems, without the problems' gradients."""

import contextlib
import io
import statistics

from bridge import Outcome
from mrg32k3a.mrg32k3a import MRG32k3a
from objective import FIRST_SCORE_SEED
from simopt.experiment_base import ProblemSolver
from simopt_problems import SimOptProblem

PROBLEMS = ("CNTNEWS-1", "MM1-1", "SSCONT-1", "SAN-1")
SCORE_SEEDS = 1000


def solve(name: str, solver: str, samples: int, seed: int) -> list[float]:
    """Return the last point recommended within the budget, in macroreplication number seed."""
    if solver == "ASTRO-DF":
        code, factors = "ASTRODF", {"lambda_min": samples, "use_gradients": False}
    else:
        code, factors = "NELDMD", {"r": samples}
    pair = ProblemSolver(solver_name=code, problem_name=name, solver_fixed_factors=factors, create_pickle=False)
    # ProblemSolver.run does the same, but starts a process per core.
    pair.solver.attach_rngs([MRG32k3a(s_ss_sss_index=[2, i + 1, 0]) for i in range(3)])
    with contextlib.redirect_stdout(io.StringIO()):
        recommended, _, _ = pair.run_multithread(seed)
    return [float(v) for v in recommended[-1]]


def judge(problem: SimOptProblem, x: list[float]) -> Outcome:
    """Score a point on the seeds that score asqn's."""
    seeds = range(FIRST_SCORE_SEED, FIRST_SCORE_SEED + SCORE_SEEDS)
    return Outcome(statistics.fmean(problem.simulate(x, seed) for seed in seeds), [0, 0, 0, 0])
