"""What the paper reports about the economy. `demography/claims.py` has the population.

The rule for tolerances: half a unit of the last digit printed, or 5% of a number that the paper
gives as approximate. Tables 3 to 5 are computed at Table 1's parameters.

The rule for explanations: a gap is put down to the data if the number is arithmetic on inputs that
are not the authors', or if an alternative to the input named moves it at least half of the way.
"""

from collections.abc import Iterator

from models.sanchez_romero import equations, published
from models.sanchez_romero.parameters import ESTIMATED, GROUPS, Parameters
from models.toolkit import Claim

_ABOUT = 0.05
_OUTPUT = (
    "Our output, hours and capital are Bergeaud, Cette and Lecat's, not Prados de la Escosura's."
)
_WORKERS = "Our workers rest on participation in 2001 and the Penn World Table's employment."
_SHARE = "We lack the authors' labour share, and assume a line from 1850 to 1995."
_DEPRECIATION = "We lack the authors' depreciation, and join its stated ends by a line."
_NO_SERIES = "It describes a source that we do not have."
# These explain results of the model, or of a projection.
MIGRATION = "The paper's population is closed, and grows about as ours does without migration."
SHARE_IN_2000 = "Our labour share in 2000 is the Penn World Table's, not the authors'."
WAGES = "Our wages by age and education rest on other surveys than the authors'."
CARE = "We lack the time-use profile of child care, and assume how fast it falls with age."
# These are notes on gaps that stay unexplained.
_HABITS = "The paper does not say how it holds saving fixed, so the rule is our reading."
_FACTORS = "The paper does not say how it weighs changing factor shares."
_AGES = (
    "We have no ages before 1908, which may be the cause. But neither the paper's rates for 1800"
    " nor a closed population gives the paper's support ratio."
)
_SUM = "It takes in the support ratio, whose gap is unexplained."
_UNSHOWN = "Our inputs differ, but we have not shown that this accounts for any gap."
_ESTIMATES = (
    "From our bundled estimates. Their data and loss both differ from the authors', and identify"
    " the parameters only weakly."
)

_TABLE_2 = {
    "output_per_head": _OUTPUT,
    "output_per_worker": f"{_OUTPUT} {_WORKERS} {MIGRATION}",
    "workers": f"{_WORKERS} {MIGRATION}",
    "population": MIGRATION,
}
_TABLE_3 = {"capital_output_ratio": SHARE_IN_2000, "labour_per_worker": WAGES}
_TABLE_5 = {"constant education": WAGES, "constant capital share": SHARE_IN_2000}
# These rows of Table 3 are inputs, whatever households do.
_EXOGENOUS = {"technology": _OUTPUT, "tfp": f"{_OUTPUT} {_SHARE}"}


def cell_key(number: int, row: object, column: str) -> str:
    return f"table {number}, {row}, {column}"


def _cells() -> Iterator[Claim]:
    for number, table in published.TABLES.items():
        unit, tolerance = ("% a year", 0.005) if number < 4 else ("% of growth", 0.05)
        for row, values in table.iterrows():
            label = f"{row[0]}, behaviour {row[1]}" if number == 3 else row
            for column, value in values.items():
                what = f"{label.capitalize()}: {column.replace('_', ' ')}, {unit}"
                data, note = _explanation(number, row, column)
                key = cell_key(number, row, column)
                yield Claim(key, f"Table {number}", what, value, tolerance, data, note)


def _explanation(number: int, row: str, column: str) -> tuple[str, str]:
    """The input that explains a gap, if one does, and a note."""
    if number == 2:
        return _TABLE_2[column], ""
    if number == 5 and column == "support_ratio":
        return "", ""
    if number == 5:
        return (_TABLE_5[row], "") if row in _TABLE_5 else ("", _UNSHOWN)
    if column in _EXOGENOUS:
        return _EXOGENOUS[column], ""
    if column == "support_ratio":
        return "", "" if number == 3 and row[0] == "constant demography" else _AGES
    if number == 3 and row[1] == published.AS_IN_1850:
        return "", _HABITS
    if column == "output_per_head":
        return "", _SUM
    if number == 3:
        return (_TABLE_3[column], "") if column in _TABLE_3 else ("", _FACTORS)
    if column == "labour_per_worker" and row != "constant longevity":
        return WAGES, ""
    return "", _UNSHOWN


def _table_1() -> Iterator[Claim]:
    paper = Parameters()
    for name in ESTIMATED:
        yield Claim(
            name, "Table 1", f"Estimate of {name}", getattr(paper, name), 0.0005, note=_ESTIMATES
        )
    printed = {"phi_m": (0.056, 0.049, 0.053), "phi_z": (0.405, 0.491, 0.498)}
    note = (
        "With 1 / sigma as the exponent of section 3.5's formula. The tolerance is what rounding"
        " in the formula's three inputs and in its result can add up to."
    )
    for weight, values in printed.items():
        for group, value in zip(GROUPS, values, strict=True):
            what = f"{weight}_{group}, as the other values of Table 1 imply it"
            tolerance = _rounding_of(paper, group, weight)
            yield Claim(f"{weight}_{group}", "Table 1", what, value, tolerance, note=note)


def _rounding_of(paper: Parameters, group: str, weight: str) -> float:
    def moved(name: str, by: float) -> float:
        changed = paper.replace(**{name: getattr(paper, name) + by})
        return getattr(equations.tastes_of(changed, group), weight)

    inputs = (f"phi_h_{group}", f"sigma_{group}", "theta")
    return 0.0005 + sum(abs(moved(name, 0.0005) - moved(name, 0.0)) for name in inputs)


# fmt: off
_IN_THE_TEXT = (
    Claim("translation", "Abstract", "The translation component's part of demography's share, %",
          50, 50 * _ABOUT, note=_AGES),
    Claim("hours_fall", "Section 1", "Fall in hours per worker over 1850-2000, %", 36, 0.5,
          f"{_OUTPUT} {_WORKERS}"),
    Claim("primary_1850", "Section 1", "Born in 1850 with primary education or less, %", 98, 0.5,
          "Our earliest cohort, from Barro and Lee, was born in 1886-95."),
    Claim("labour_income", "Section 1", "Labour income per worker rose from 3,000-3,500 euros to"
          " over 33,500", True, untestable=_NO_SERIES),
    Claim("hourly_wage", "Section 1", "The hourly wage rose from 1.2 euros to 19.2", True,
          untestable=_NO_SERIES),
    Claim("schooling", "Section 1", "Years of schooling of adults in 2000", 8.4,
          untestable="The model has three levels of education, not years."),
    Claim("size_peak_1820", "Figure 3", "Born 1820: age of largest household", 34, 0.5,
          note="We hold mothers' ages of 1922 for earlier years, which may be part of it."),
    Claim("size_peak_1970", "Figure 3", "Born 1970: age of largest household", 42, 0.5,
          note=_UNSHOWN),
    Claim("care_peak_1820", "Figure 3", "Born 1820: age of most child care", 31, 0.5, CARE),
    Claim("care_peak_1970", "Figure 3", "Born 1970: age of most child care", 35, 0.5, CARE),
    Claim("care_1820", "Figure 3", "Born 1820: most child care per hour of chores", 3, 0.5,
          note=f"{CARE} That may be part of it."),
    Claim("care_1970", "Figure 3", "Born 1970: most child care per hour of chores", 1, 0.5, CARE),
    Claim("care_reduction", "Footnote 7", "A newborn's care of 1.5 in place of 3.65 lowers all"
          " child care by, %", 30, untestable="It depends on the authors' profile. Ours is"
          " proportional to a newborn's care, so the fall is 59% by construction."),
    Claim("labour_force", "Figure 5", "The labour force is close to other estimates", True,
          untestable="The figure prints no numbers, and we lack those estimates."),
    Claim("technology_growth", "Section 3.4", "Growth of technology over 1850-2000, % a year",
          1.40, 0.005, _OUTPUT),
    Claim("mean_depreciation", "Section 3.5", "Mean depreciation over 1850-2000", 0.057,
          0.057 * _ABOUT, _DEPRECIATION, "Our path is built from figures that the paper states."),
    Claim("mean_labour_share", "Section 3.5", "Mean labour share over 1850-2000", 0.68, 0.005,
          _SHARE),
    Claim("growth_gap", "Section 4", "Growth of output per head at the estimates, less the"
          " observed, % a year", 0.01, 0.005, note=_ESTIMATES),
    Claim("naive_share", "Section 4", "Share of growth that equation (21) gives to demography, %",
          5, 0.5, f"{_WORKERS} {MIGRATION}"),
    Claim("with_schooling", "Section 5", "Demography's share with 30% of education's, %", 19.7,
          0.05, note=_SUM),
    Claim("without_children", "Section 5", "Demography's share in the economy without children, %",
          published.WITHOUT_CHILDREN, 0.05, WAGES),
    Claim("fertility_first", "Section 6", "Fertility adds more to growth than longevity does", True,
          note="Ours are about equal, and both gaps from Table 4 are unexplained."),
    Claim("demography_first", "Section 6", "After technology, demography is the largest factor",
          True),
    Claim("longevity_channel", "Section 4", "Longevity works mainly through productivity", True),
    Claim("fertility_channel", "Section 4", "Fertility works mainly through the support ratio",
          True),
)
# fmt: on

CLAIMS = (*_table_1(), *_cells(), *_IN_THE_TEXT)
