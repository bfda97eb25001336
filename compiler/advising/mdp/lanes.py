from ...planners.runtime.lanes import LANES as LANES
from ...planners.runtime.lanes import padded as padded
