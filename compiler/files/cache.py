"""Where work that was dear is kept for later runs."""

import os
from pathlib import Path

from platformdirs import user_cache_path


def cache_folder(domain: str) -> Path:
    return Path(os.environ.get("PLANC_CACHE_DIR") or user_cache_path("planc", appauthor=False)) / domain
