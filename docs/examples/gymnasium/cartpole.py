"""A linear policy for Gymnasium's CartPole: push right when x · observation is positive."""

import gymnasium
import numpy as np

names = ["position", "velocity", "angle", "spin"]
x0 = [0.0, 0.0, 0.0, 0.0]
lower = -1.0
upper = 1.0
maximize = True

# Made once for each worker. That is safe because reset() leaves nothing of the last episode.
env = gymnasium.make("CartPole-v1")


def simulate(x: list[float], seed: int) -> float:
    """Returns the number of steps for which the pole stays up, at most 500."""
    weights = np.array(x)
    observation, _ = env.reset(seed=seed)
    total, done = 0.0, False
    while not done:
        observation, reward, fell, timed_out, _ = env.step(int(weights @ observation > 0))
        total += float(reward)
        done = fell or timed_out
    return total
