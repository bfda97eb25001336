from ...planners.runtime.effort import Effort

__all__ = ["Effort"]
