"""The constants of the population's reconstruction. None of them describes Spain."""

from models.toolkit import InputError, ParameterSet, parameter

FIRST_YEAR, LAST_YEAR = 1500, 2500
OLDEST = 100

_WEIGHT, _SMOOTHING = "[0, 1e6]", "(0, 1e6]"
_OBJECTIVE = "Equation (35)"
_ASSUMED = "Assumed"


# fmt: off
class DemographyParameters(ParameterSet):
    """What `reconstruct` takes as given."""

    f_fab: float = parameter(
        0.4886, "Share of girls in births, and so of women at every age", "[0.4, 0.6]",
        source="Appendix C")
    stable_until: int = parameter(
        1800, "The population is stable before this year, or before its first vital rate if earlier",
        "[1501, 2400]", unit="year", source=_ASSUMED)
    early_window: int = parameter(
        25, "The stable population takes its rates from this many of the first records", "[1, 200]",
        unit="years", source=_ASSUMED)
    early_life_expectancy: float = parameter(
        0.0, "Life expectancy of the stable population; 0 takes it from the records", "[0, 90]",
        unit="years", source=_ASSUMED)
    early_fertility: float = parameter(
        0.0, "Total fertility of the stable population; 0 takes it from its growth", "[0, 12]",
        unit="children a woman", source=_ASSUMED)
    migration_window: int = parameter(
        5, "Net migration is averaged over this many years", "[1, 99]",
        unit="years", source=_ASSUMED)
    migration_age: float = parameter(
        20.0, "Position of the young adults' peak in the age profile of migration", "[10, 50]",
        unit="years", source="Rogers and Castro (1981)")
    weight_population: float = parameter(
        1.0, "Weight of total population in the reconstruction", _SMOOTHING, source=_OBJECTIVE)
    weight_births: float = parameter(
        1.0, "Weight of births", _WEIGHT, source=_OBJECTIVE)
    weight_deaths: float = parameter(
        1.0, "Weight of deaths", _WEIGHT, source=_OBJECTIVE)
    weight_life_expectancy: float = parameter(
        1.0, "Weight of life expectancy", _WEIGHT, source=_OBJECTIVE)
    weight_fertility: float = parameter(
        1.0, "Weight of the total fertility rate", _WEIGHT, source=_OBJECTIVE)
    weight_ages: float = parameter(
        1.0, "Weight of age structures", _WEIGHT, source=_OBJECTIVE)
    weight_patterns: float = parameter(
        0.1, "Pull of the age patterns of fertility and mortality towards the observed ones",
        _SMOOTHING, source=_ASSUMED)
    smooth_fertility: float = parameter(
        1.0, "Weight of yearly changes in fertility", _SMOOTHING, source=_OBJECTIVE)
    smooth_mortality: float = parameter(
        1.0, "Weight of yearly changes in mortality", _SMOOTHING, source=_OBJECTIVE)
    # fmt: on

    def check(self) -> None:
        super().check()
        if 0 < self.early_life_expectancy < 10:
            raise InputError("early_life_expectancy must be 10 years or more, or 0.")
        if 0 < self.early_fertility < 0.5:
            raise InputError("early_fertility must be 0.5 children or more, or 0.")
