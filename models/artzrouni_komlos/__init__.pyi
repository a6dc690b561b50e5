from .model import build as build
from .parameters import Parameters as Parameters
from .verbs.escaping import escape as escape
from .verbs.estimating import estimate as estimate
from .verbs.replicating import replicate as replicate
from .verbs.simulating import simulate as simulate
from .verbs.sweeping import sweep as sweep
