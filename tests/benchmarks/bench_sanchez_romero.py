"""The cohort solver against IPOPT on the stacked system, and a cold solve at the paper's size."""

import subprocess
import sys
import time
from types import SimpleNamespace

import numpy as np
from threadpoolctl import threadpool_limits

import solvers
from models.sanchez_romero import Parameters, equilibrium, inputs, model, observations, setting

# Shorter than any verb allows, so that IPOPT is done in half a minute.
YEARS = {"first_year": 1950, "last_year": 2000}
COLD = """
import resource, sys, time
from models import sanchez_romero
sanchez_romero.solve()
unit = 1 if sys.platform == "darwin" else 1024
print(time.process_time(), resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * unit / 1e9)
"""


def timed(function, *arguments):
    start = time.process_time()
    return function(*arguments), time.process_time() - start


def main():
    cold = subprocess.run([sys.executable, "-c", COLD], capture_output=True, text=True, check=True)
    seconds, gigabytes = map(float, cold.stdout.split())
    print(f"Annual, 1500-2500, in a new process: {seconds:.1f} s of CPU (aim: 5),", end=" ")
    print(f"{gigabytes:.2f} GB (aim: 1)")

    p = Parameters()
    given = inputs.assemble(observations.observe(), p)
    grid = setting.lay_out(given, SimpleNamespace(**p.as_dict() | YEARS))
    with threadpool_limits(1):
        found, fast = timed(equilibrium.find, grid, equilibrium.all_tastes(p))
        stacked, building = timed(model.build_in, grid, p)
        solver, compiling = timed(solvers.Solver, stacked)
        solution, solving = timed(solver.solve)
    gap = np.abs(solution.value(stacked.capital) / found.totals.capital - 1).max()
    print(f"Annual, {grid.years[0]}-{grid.years[-1]}, {stacked.nvariables():,} variables:")
    print(f"  cohort by cohort {fast:.2f} s; capital differs from IPOPT's by {gap:.0e}")
    print(f"  IPOPT {solving:.1f} s, after {building + compiling:.1f} s to build and compile")
    print(f"  {solving / fast:.0f}x faster than IPOPT's solve alone (target: 20x),", end=" ")
    print(f"{(building + compiling + solving) / fast:.0f}x in all")


if __name__ == "__main__":
    main()
