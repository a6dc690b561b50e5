"""The Lanz planner: compiling, long horizons, re-solves beside CasADi's nlpsol, and workers."""

import json
import resource
import subprocess
import sys
import tempfile
import time

import casadi as ca
import cyipopt  # noqa: F401  Loaded now, so that no timing includes it.
import numpy as np
import pandas as pd

import solvers
from estimation import Execution
from models import lanz
from models.lanz.parameters import ESTIMATED
from models.toolkit import FitOptions

TABLE_1 = lanz.Parameters()


def cpu(work):
    start = time.process_time()
    result = work()
    return time.process_time() - start, result


def draws(spread, count, seed=0):
    factors = np.random.default_rng(seed).uniform(1 - spread, 1 + spread, (count, len(ESTIMATED)))
    return pd.DataFrame(factors * [getattr(TABLE_1, name) for name in ESTIMATED], columns=ESTIMATED)


def compile_and_solve(horizon, newton):
    model = lanz.build(TABLE_1.replace(horizon=horizon))

    def compiled():
        solver = solvers.Solver(model, solvers.Options(newton=newton))
        rows = solver._program.rows
        return solver, rows.value, rows.jacobian, rows.hessian

    compiling, (solver, *_) = cpu(compiled)
    solving, solution = cpu(solver.solve)
    return compiling, solving, solution.iterations


class Peer:
    """CasADi's nlpsol at its best: the same problem in logs as one expanded SX graph, without the
    slack ceiling, with our MUMPS ordering, and warm from the nearest solved draw."""

    def __init__(self, solver, solution):
        self.program = program = solver._program
        x, p = ca.SX.sym("x", program.n), ca.SX.sym("p", len(program.symbols.parameters))
        rows = [0] * (program.m + 1)
        for f in program.rows.families:
            term = ca.Function("term", [f.x, f.p, f.c], [f.expression])
            for row, xs, ps, cs in zip(f.rows, f.variables, f.parameters, f.constants, strict=True):
                rows[row[0]] += term(x[xs.tolist()], p[ps.tolist()], cs)
        problem = {"x": x, "p": p, "f": -rows[-1], "g": ca.vertcat(*rows[:-1])}
        ipopt = {"print_level": 0, "sb": "yes", "tol": 1e-8, "mumps_pivot_order": 0}
        ipopt |= {"warm_start_init_point": "yes", "mu_init": 1e-6}
        options = {"ipopt": ipopt, "print_time": False, "calc_lam_p": False}
        self.nlpsol = ca.nlpsol("peer", "ipopt", problem, options | {"show_eval_warnings": False})
        self.solved = [(solution._point.p, solution._point.x, solution._point.y)]

    def solve(self, values):
        p = self.program.parameters(values)
        _, x, y = min(self.solved, key=lambda known: np.square(known[0] / p - 1).sum())
        found = self.nlpsol(x0=x, lam_g0=y, p=p, lbg=0, ubg=0)
        assert self.nlpsol.stats()["success"]
        self.solved.append((p, found["x"], found["lam_g"]))
        return -float(found["f"])


def resolves(count=200):
    solver = solvers.Solver(lanz.build())
    peer = Peer(solver, solver.solve())
    for spread, target in ((0.05, 5), (0.2, 3)):
        solver.rewind()
        del peer.solved[1:]
        ours = theirs = fallbacks = 0
        rows = draws(spread, count).to_dict("records")
        # In turns of twenty, so that both meet the same load on the machine.
        for turn in (rows[start : start + 20] for start in range(0, count, 20)):
            spent, solutions = cpu(lambda turn=turn: [solver.solve(row) for row in turn])
            peer_spent, welfares = cpu(lambda turn=turn: [peer.solve(row) for row in turn])
            np.testing.assert_allclose([s.objective for s in solutions], welfares, rtol=1e-7)
            ours, theirs = ours + spent, theirs + peer_spent
            fallbacks += sum(s.method != "newton" for s in solutions)
        print(
            f"re-solves within {spread:.0%}: {theirs / ours:.1f}x the peer (target {target}x);"
            f" {1000 * ours / count:.1f} ms against {1000 * theirs / count:.1f} ms,"
            f" {fallbacks} of {count} fell back"
        )


def workers(count=4000):
    seconds = []
    for number in (1, 2):
        start = time.perf_counter()
        lanz.sweep(draws(0.2, count), execution=Execution(workers=number))
        seconds.append(time.perf_counter() - start)
    print(f"two workers: {seconds[0] / seconds[1]:.2f}x one, start-up included (target 1.7x)")


def apart(*arguments):
    """Run a measurement in a process of its own, for a peak memory of its own."""
    return json.loads(subprocess.check_output([sys.executable, __file__, *map(str, arguments)]))


def peak_megabytes(whose=resource.RUSAGE_SELF):
    return resource.getrusage(whose).ru_maxrss / (1e6 if sys.platform == "darwin" else 1e3)


def measure(what, size):
    before = peak_megabytes()
    if what == "horizon":
        compiling, solving, iterations = compile_and_solve(size, newton=True)
        return compiling + solving, iterations, peak_megabytes() - before
    near = {
        name: (0.95 * getattr(TABLE_1, name), 1.05 * getattr(TABLE_1, name)) for name in ESTIMATED
    }
    lanz.estimate(
        options=FitOptions(method="paper", draws=size, rounds=1, bounds=near, profile_points=0)
    )
    return peak_megabytes()


def commands():
    for verb, aim in (("solve", 3), ("project", 60)):
        with tempfile.TemporaryDirectory() as folder:
            start = time.perf_counter()
            command = [sys.executable, "-m", "models.lanz", verb, "--out", folder]
            subprocess.run(command, check=True, capture_output=True)
            print(f"the whole {verb} command: {time.perf_counter() - start:.1f} s (aim {aim} s)")
    print(f"their largest process: {peak_megabytes(resource.RUSAGE_CHILDREN):.0f} MB (aim 1,000)")


def main():
    commands()
    short, long = apart("horizon", 400), apart("horizon", 4000)
    print(
        f"4,000 periods over 400: {long[0] / short[0]:.1f}x the time, in {long[1]} iterations"
        f" against {short[1]}, and {long[2] / short[2]:.1f}x the memory (linear is 10x)"
    )
    few, many = apart("draws", 300), apart("draws", 3000)
    print(f"ten times the draws: {many / few:.2f}x the peak memory (target: flat)")
    compiling, solving, _ = np.median(
        [compile_and_solve(400, newton=False) for _ in range(5)], axis=0
    )
    print(f"compiling over one cold IPOPT solve: {compiling / solving:.2f} (target at most 1)")
    resolves()
    workers()


if __name__ == "__main__":
    if sys.argv[1:]:
        print(json.dumps(measure(sys.argv[1], int(sys.argv[2]))))
    else:
        main()
