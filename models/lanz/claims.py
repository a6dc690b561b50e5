"""What the paper reports.

Tolerances follow one rule: half a unit of the last digit for a printed number, a tenth for an
estimate or for "around", and the paper's own 13 to 15 billion for population in 2100.
"""

from models.lanz.parameters import ESTIMATED, Parameters
from models.lanz.sensitivity import FINDINGS, NOT_REESTIMATED, ON_SIGMA, Finding
from models.toolkit import Claim

_GDP = "Maddison's GDP for 1960 is 8.43 trillion; the paper starts from 9.8."
_SERIES = "The authors' series are not published; ours are later revisions, and GDP starts lower."
_WEAK = (
    "Our GDP series differs, and the loss is flat along three combinations of parameters, but we"
    " cannot show that either accounts for the gap."
)
_OVERSHOOT = "Our fit follows GDP at population's expense, and is already 8% high in 2010."
_TABLE_1 = Parameters()

# fmt: off
_AT_TABLE_1 = (
    Claim("table_gdp", "3.3", "With Table 1: GDP in 1960, trillion", 9.8, 0.05,
          note="Table 1's starting values do not meet the paper's own calibration targets."),
    Claim("table_farm_share", "3.3", "With Table 1: farm share of GDP in 1960", 0.15, 0.005),
    Claim("table_return_mn", "(14)", "With Table 1: capital's return, manufacturing", 0.15, 0.005),
    Claim("table_return_ag", "(15)", "With Table 1: capital's return, agriculture", 0.15, 0.005,
          note="It equals manufacturing's only when valued at the shadow price of food."),
    Claim("table_land_share", "3.2", "With Table 1: land's share of farm output", 0.25, 0.025),
    Claim("table_doubling", "3.4", "With Table 1: TFP growth's gain from twice the R&D", 0.5, 0.05),
    Claim("table_population_2050", "4", "With Table 1: population in 2050, billion", 10.0, 1.0),
    Claim("table_population_2100", "4", "With Table 1: population in 2100, billion", 14.0, 1.0),
    Claim("table_cropland_gain", "1", "With Table 1: cropland's rise, 2010-2100", 0.10, 0.01),
    Claim("table_cropland_below_2", "4", "With Table 1: cropland stays below 2 billion ha", True),
    Claim("table_tfp_slow", "4", "With Table 1: TFP grows under 1% from 2010, ever slower", True),
    Claim("table_population_slow", "4", "With Table 1: population soon grows under 1%", True,
          note="We take soon to mean by 2030."),
    Claim("table_cropland_still", "4", "With Table 1: cropland's growth in 2100, %", 0.0, 0.05),
    Claim("truncation", "3.1", "Largest error from 400 periods, in the first 200", 0.0, 1e-5,
          note="Against 800 periods. The verb horizon finds the length that this needs."),
    Claim("restart", "3.1", "A planner who restarts after 200 periods keeps the plan", True),
)
_REESTIMATED = (
    Claim("loss", "3.4", "The least loss", 0.101, 0.0101, data=_SERIES),
    Claim("loss_gdp", "3.4", "GDP's part of the loss", 0.073, 0.0073, data=_SERIES),
    Claim("loss_cropland", "3.4", "Cropland's part of the loss", 0.016, 0.0016, data=_SERIES),
    Claim("loss_population", "3.4", "Population's part of the loss", 0.006, 0.0006,
          note=_OVERSHOOT),
    *(Claim(name, "Table 1", f"The estimate of {name}", value, value / 10,
            note=_WEAK if name == "mu_mn" else "")
      for name in ESTIMATED for value in [getattr(_TABLE_1, name)]),
    Claim("a0_mn", "Table 1", "Calibrated a0_mn", _TABLE_1.a0_mn, 0.57, data=_GDP),
    Claim("a0_ag", "Table 1", "Calibrated a0_ag", _TABLE_1.a0_ag, 0.155,
          note="Equation (15) asks for a far higher value than Table 1 gives."),
    Claim("k0", "Table 1", "Calibrated k0", _TABLE_1.k0, 2.76,
          note="Even a GDP of 9.8 gives only 19 at a 15% return in both sectors."),
    Claim("xi", "Table 1", "Calibrated xi", _TABLE_1.xi, 0.05, data=_GDP),
    Claim("population_2050", "4", "Re-estimated: population in 2050", 10.0, 1.0, note=_OVERSHOOT),
    Claim("population_2100", "4", "Re-estimated: population in 2100", 14.0, 1.0, note=_OVERSHOOT),
    Claim("population_2100_low", "4", "The band's low end in 2100", 13.0, 1.3),
    Claim("population_2100_high", "4", "The band's high end in 2100", 15.0, 1.5,
          note="We search for the ends of the set, which random draws seldom reach."),
    Claim("loss_sigma = 0.2", "note 22", "The loss with sigma = 0.2", 0.1, 0.01, data=_SERIES),
    Claim("loss_sigma = 1", "note 22", "The loss with sigma = 1", 0.1, 0.01, data=_SERIES),
)
_UNTESTED = (
    Claim("", "note 14", "Fitting from 1900 gives the same conclusions", True,
          untestable="The paper gives no starting values or TFP path for 1900."),
    Claim("", "Figures 2-7", "The plotted paths", True,
          untestable="Our copy of the paper has no figures; only what the text says is tested."),
)
# fmt: on


def _section_5(finding: Finding) -> Claim:
    base = "from Table 1" if finding.case in NOT_REESTIMATED else "re-estimated"
    note = ON_SIGMA if (finding.case, finding.variable) == ("sigma = 1", "cropland") else ""
    return Claim(str(finding), "5", f"{finding} ({base})", True, note=note)


CLAIMS = (*_AT_TABLE_1, *_REESTIMATED, *map(_section_5, FINDINGS), *_UNTESTED)
