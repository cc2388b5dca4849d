"""Runs sargpu as a fresh process, and says what it cost and what it printed."""
import json
import os
import subprocess
import tempfile
import time
from collections import namedtuple

Cost = namedtuple("Cost", "wall_s cpu_s peak_mib result")


def run(sargpu, *words):
    start = time.perf_counter()
    with tempfile.TemporaryFile() as log, tempfile.TemporaryFile() as out:
        process = subprocess.Popen([*sargpu, *map(str, words), "--json"], stdout=out, stderr=log)
        _, status, usage = os.wait4(process.pid, 0)
        wall_s = time.perf_counter() - start
        log.seek(0)
        out.seek(0)
        if status:
            raise SystemExit(log.read().decode())
        return Cost(wall_s, usage.ru_utime + usage.ru_stime, usage.ru_maxrss / 1024, json.load(out))
