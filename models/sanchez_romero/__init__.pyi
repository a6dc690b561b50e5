from .parameters import Parameters as Parameters
from .verbs.reconstructing import reconstruct as reconstruct
