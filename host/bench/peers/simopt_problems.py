"""SimOpt's problems as functions of (x, seed), for asqn's Python adapter and for scoring."""

from mrg32k3a.mrg32k3a import MRG32k3a
from simopt.base import Solution
from simopt.directory import problem_directory


class SimOptProblem:
    """One of SimOpt's problems with its default factors, as a minimisation."""

    def __init__(self, name: str) -> None:
        self.native = problem_directory[name]()
        self.x0 = [float(v) for v in self.native.factors["initial_solution"]]
        self.lower = [float(v) for v in self.native.lower_bounds]

    def simulate(self, x: list[float], seed: int) -> float:
        """Run one replication. Stream 0 is the one that SimOpt keeps from its solvers."""
        solution = Solution(tuple(x), self.native)
        rngs = [MRG32k3a(s_ss_sss_index=[0, source, seed]) for source in range(self.native.model.n_rngs)]
        solution.attach_rngs(rngs, copy=False)
        self.native.simulate(solution, 1)
        return float(-self.native.minmax[0] * solution.objectives[0][0])
