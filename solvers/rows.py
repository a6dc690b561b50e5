"""A list of expressions as compiled functions: values and exact sparse derivatives."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import casadi as ca
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from solvers.symbolic import rebuild
from solvers.terms import Symbols, Term

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]


class Family:
    """Terms of one shape: one symbolic expression, and a table of what fills it for each."""

    def __init__(self, members: list[Term], rows: list[int]) -> None:
        self.rows = np.array(rows)[:, None]
        self.variables = np.array([term.variables for term in members], dtype=np.intp)
        self.parameters = np.array([term.parameters for term in members], dtype=np.intp)
        constants = np.array([term.constants for term in members], dtype=float)
        varies = (constants != constants[0]).any(axis=0)
        self.constants = np.ascontiguousarray(constants[:, varies])
        self.x = ca.SX.sym("x", self.variables.shape[1])
        self.p = ca.SX.sym("p", self.parameters.shape[1])
        self.c = ca.SX.sym("c", self.constants.shape[1])
        self.weight = ca.SX.sym("weight")
        symbols = iter(self.c.elements())
        filling = [
            next(symbols) if v else float(c) for v, c in zip(varies, constants[0], strict=True)
        ]
        self.expression = ca.cse(ca.densify(rebuild(members[0], self.x, self.p, filling)))

    @cached_property
    def gradient(self) -> Any:
        """Of the expression times its row's weight."""
        return ca.jtimes(self.expression, self.x, self.weight, True)


# What a kernel computes for one family: a symbolic matrix, and for every member of the family
# the row and the column of the whole that each row and column of that matrix adds to.
Block = tuple[Any, Indices, Indices]


class Kernel:
    """Evaluates a sparse matrix that is a sum of one small block for every term.

    The buffers are bound to CasADi once, so a call costs a gather, the arithmetic and a scatter.
    """

    def __init__(
        self,
        families: Sequence[Family],
        block: Callable[[Family], Block],
        shape: tuple[int, int],
        *,
        lower_triangle: bool = False,
    ) -> None:
        self.shape = shape
        self._calls: list[tuple[Any, Callable[[], None]]] = []
        parts = [(family, *block(family)) for family in families]
        parts = [part for part in parts if part[1].nnz()]
        families = [part[0] for part in parts]
        self._sources = [
            _joined([f.variables for f in families]),
            _joined([f.parameters for f in families]),
            _joined([f.rows for f in families]),
        ]
        self._inputs = [np.zeros(source.size) for source in self._sources]
        self._output = np.zeros(sum(len(f.rows) * matrix.nnz() for f, matrix, _, _ in parts))
        rows, columns = [], []
        free = [*self._inputs, self._output]
        for family, matrix, row_table, column_table in parts:
            free = self._bind(family, matrix, free)
            local_rows, local_columns = matrix.sparsity().get_triplet()
            rows.append(row_table[:, local_rows])
            columns.append(column_table[:, local_columns])
        row, column = _joined(rows), _joined(columns)
        if lower_triangle:
            row, column = np.maximum(row, column), np.minimum(row, column)
        if shape[1] == 1:
            places, self._destinations = np.arange(shape[0]), row
        else:
            places, self._destinations = np.unique(row * shape[1] + column, return_inverse=True)
        self.rows, self.columns = np.divmod(places, max(shape[1], 1))

    def _bind(self, family: Family, matrix: Any, free: list[Vector]) -> list[Vector]:
        """Give a family the front of each buffer, and return what is left."""
        count = len(family.rows)
        arguments = [family.x, family.p, family.weight, family.c]
        function = ca.Function("block", arguments, [ca.vertcat(*matrix.nonzeros())], {"cse": True})
        buffer, call = function.map(count).buffer()
        sizes = [family.variables.size, family.parameters.size, count, count * matrix.nnz()]
        *inputs, output = (space[:size] for space, size in zip(free, sizes, strict=True))
        for number, array in enumerate([*inputs, family.constants.ravel()]):
            if array.size:
                buffer.set_arg(number, memoryview(array))
        buffer.set_res(0, memoryview(output))
        self._calls.append((buffer, call))
        return [space[size:] for space, size in zip(free, sizes, strict=True)]

    def __call__(self, x: Vector, p: Vector, weights: Vector | None = None) -> Vector:
        """The entries at `rows` and `columns`; for a one-column kernel, the dense vector."""
        for given, source, target in zip((x, p, weights), self._sources, self._inputs, strict=True):
            if given is not None and source.size:
                given.take(source, out=target, mode="clip")
        for _, call in self._calls:
            call()
        sums = np.bincount(self._destinations, self._output, len(self.rows))
        return sums.astype(float, copy=False)

    def matrix(self, x: Vector, p: Vector, weights: Vector | None = None) -> Any:
        return sparse.csc_array((self(x, p, weights), (self.rows, self.columns)), self.shape)


class Rows:
    """Functions g(x, p) of the variables and parameters. Each kernel is built when first used."""

    def __init__(self, rows: Sequence[list[Term]], symbols: Symbols) -> None:
        grouped: dict[Any, tuple[list[Term], list[int]]] = defaultdict(lambda: ([], []))
        for number, row in enumerate(rows):
            for term in row:
                members, numbers = grouped[term.shape]
                members.append(term)
                numbers.append(number)
        self.families = [Family(members, numbers) for members, numbers in grouped.values()]
        self.count = len(rows)
        self._n, self._k = len(symbols.variables), len(symbols.parameters)

    @cached_property
    def value(self) -> Kernel:
        return Kernel(self.families, lambda f: (f.expression, f.rows, 0 * f.rows), (self.count, 1))

    @cached_property
    def jacobian(self) -> Kernel:
        """dg/dx."""

        def block(f: Family) -> Block:
            return ca.jacobian(f.expression, f.x), f.rows, f.variables

        return Kernel(self.families, block, (self.count, self._n))

    @cached_property
    def parameter_jacobian(self) -> Kernel:
        """dg/dp."""

        def block(f: Family) -> Block:
            return ca.jacobian(f.expression, f.p), f.rows, f.parameters

        return Kernel(self.families, block, (self.count, self._k))

    @cached_property
    def gradient_and_value(self) -> Kernel:
        """d(weights . g)/dx, then g: the two share most of their arithmetic."""

        def block(f: Family) -> Block:
            places = np.hstack([f.variables, self._n + f.rows])
            return ca.vertcat(f.gradient, f.expression), places, 0 * f.rows

        return Kernel(self.families, block, (self._n + self.count, 1))

    @cached_property
    def hessian(self) -> Kernel:
        """The lower triangle of d2(weights . g)/dx2."""

        def block(f: Family) -> Block:
            return ca.tril(ca.jacobian(f.gradient, f.x)), f.variables, f.variables

        return Kernel(self.families, block, (self._n, self._n), lower_triangle=True)

    @cached_property
    def mixed_hessian(self) -> Kernel:
        """d2(weights . g)/dx dp."""

        def block(f: Family) -> Block:
            return ca.jacobian(f.gradient, f.p), f.variables, f.parameters

        return Kernel(self.families, block, (self._n, self._k))


def _joined(tables: Sequence[Indices]) -> Indices:
    return np.concatenate([np.empty(0, np.intp), *(table.ravel() for table in tables)])
