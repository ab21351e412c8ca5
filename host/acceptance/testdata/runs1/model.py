import os
import random
import time

names, x0, lower = ["rate", "stock"], [3, -2], [0, None]


def simulate(x, seed):
    time.sleep(float(os.environ.get("SLOW", "0")))
    return sum((v - 0.5 - random.random()) ** 2 for v in x)
