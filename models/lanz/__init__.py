"""Lanz, Dietz and Swanson (2014): a world planner with fertility, innovation, food and land."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
