"""Fit any simulated economy to data, say how sure the fit is, and spread the work over cores."""

import lazy_loader

__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
