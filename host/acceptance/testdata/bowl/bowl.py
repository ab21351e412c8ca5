"""The simulator of main.go, with the same faults."""

import os
import signal
import subprocess
import sys
import time


def due(first, seed):
    when = os.environ.get("BOWL_WHEN")
    if when == "once" and first < 2.5:
        try:
            os.mkdir("fault-happened")
        except FileExistsError:
            return False
        return True
    return (when == "region" and first < 0.5) or (when == "seed" and seed == 13)


def simulate(x, seed):
    fault = os.environ["BOWL_FAULT"] if due(x[0], seed) else None
    if fault in ("crash", "exit"):
        print("the mesh collapsed", file=sys.stderr)
    if fault == "crash":
        os.kill(os.getpid(), signal.SIGKILL)
    elif fault == "exit":
        sys.exit(3)
    elif fault == "hang":
        time.sleep(3600)
    elif fault == "nan":
        return float("nan")
    elif fault == "garbage":
        return "1,5"
    elif fault == "flood":
        for _ in range(20):
            os.write(1, b"chatter \xff" * (1 << 17))
            print("chatter \udcff" * (1 << 16))
    elif fault == "orphan":
        subprocess.Popen(["sleep", "3600"], close_fds=False)
    total, state = 0.0, seed
    for value in x:
        state = state * 48271 % 2147483647
        gap = value - 1 + (state / 2147483647 - 0.5) / 8
        total += gap * gap
    return total
