"""How fast should each station of a repair shop work?

Jobs arrive at random and queue for three stations in turn. Speed costs money, and so does a job's time in the shop.
"""

import random
from collections.abc import Generator

import simpy

names = ["inspect", "repair", "test"]  # jobs an hour
x0 = [5.0, 5.0, 5.0]
lower = 1.1
upper = 10.0

PRICES = [0.25, 1.0, 0.5]  # of one more job an hour at each station

Process = Generator[simpy.Event, None, None]


def simulate(x: list[float], seed: int, jobs: int = 200, arrival_rate: float = 1.0) -> float:
    """Returns the mean hours that a job spends in the shop, plus the price of the speeds x."""
    rng = random.Random(seed)
    env = simpy.Environment()
    stations = [simpy.Resource(env) for _ in x]
    hours: list[float] = []

    def job(work: list[float]) -> Process:
        arrived = env.now
        for station, amount, rate in zip(stations, work, x):
            with station.request() as turn:
                yield turn
                yield env.timeout(amount / rate)
        hours.append(env.now - arrived)

    def arrivals() -> Process:
        for _ in range(jobs):
            yield env.timeout(rng.expovariate(arrival_rate))
            # A job's work is drawn on arrival. Drawn at the stations, the numbers
            # would go to other jobs whenever x changed the order of events.
            env.process(job([rng.expovariate(1.0) for _ in stations]))

    env.process(arrivals())
    env.run()
    return sum(hours) / jobs + sum(price * rate for price, rate in zip(PRICES, x))
