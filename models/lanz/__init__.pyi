from .experiments.estimating import estimate as estimate
from .experiments.projecting import project as project
from .experiments.solving import solve as solve
from .experiments.solving import sweep as sweep
from .model import build as build
from .parameters import Parameters as Parameters
