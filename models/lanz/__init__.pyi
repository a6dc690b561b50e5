from .model import build as build
from .parameters import Parameters as Parameters
from .verbs.estimating import estimate as estimate
from .verbs.projecting import project as project
from .verbs.solving import solve as solve
from .verbs.solving import sweep as sweep
