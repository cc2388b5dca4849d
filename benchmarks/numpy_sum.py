#!/usr/bin/python3
"""The yardstick for several sources: read their fields whole with h5py and form the local SAR of their vector sum with NumPy. It averages nothing.

usage: numpy_sum.py HEAD.h5     (fields from make_head.py)
"""
import json
import sys
import time

import h5py
import numpy as np

start = time.perf_counter()
with h5py.File(sys.argv[1]) as volume:
    density, conductivity, fields = volume["density"][:], volume["conductivity"][:], volume["e_field"][:]
total = fields.sum(axis=0)
sar = conductivity * (total.real**2 + total.imag**2).sum(axis=0) / (2 * np.maximum(density, 1))
print(json.dumps({"read_and_sum_s": time.perf_counter() - start, "peak_local_sar_w_kg": float(sar.max())}))
