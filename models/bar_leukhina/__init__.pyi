from .model import build as build
from .parameters import Parameters as Parameters
from .verbs.calibrating import calibrate as calibrate
from .verbs.estimating import estimate as estimate
from .verbs.experimenting import experiments as experiments
from .verbs.replicating import replicate as replicate
from .verbs.simulating import simulate as simulate
from .verbs.sweeping import sweep as sweep
