#!/usr/bin/python3
"""Write the sample's S-parameters from the four openEMS runs of simulate_head.py that made its fields.

usage: make_ports.py OUT.s4p RUN1/ports.json RUN2/ports.json RUN3/ports.json RUN4/ports.json

A stored field keeps the phase that its run's incident wave had, so each port's waves are counted from that phase.
"""

import json
import sys
from pathlib import Path

FREQUENCY_MHZ = 1950


def waves(path: str, kind: str) -> list[complex]:
    return [complex(*port[kind]) for port in json.loads(Path(path).read_text())]


def main(out: str, runs: list[str]) -> None:
    sent = [waves(run, "incident")[port] for port, run in enumerate(runs)]
    returned = [waves(run, "reflected") for run in runs]
    lines = [
        "! Four dipoles beside the head of head.h5, solved with openEMS. The ports are in the order of its sources.",
        "# MHz S RI R 50",
    ]
    for row, own in enumerate(sent):
        entries = [returned[column][row] / abs(sent[column]) * abs(own) / own for column in range(len(runs))]
        start = f"{FREQUENCY_MHZ}" if row == 0 else ""
        lines.append(f"{start:4} " + "  ".join(f"{entry.real:9.6f} {entry.imag:9.6f}" for entry in entries))
    Path(out).write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    if len(sys.argv) < 3:
        sys.exit(__doc__)
    main(sys.argv[1], sys.argv[2:])
