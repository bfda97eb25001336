import os
import subprocess
import sys

import pytest

SOLVE = """
import planc
from planc.planners.factored import graph_kernels as kernels
from planc.planners.factored.listing_kernels import list_rows
planc.solve("sysadmin-2011/01")
later = list_rows, kernels.link_rows, kernels.add_choices, kernels.average_nodes, kernels.choose_best
print({(len(kernel.stats.cache_hits), len(kernel.stats.cache_misses)) for kernel in later})
"""


@pytest.mark.slow
def test_the_second_process_compiles_what_a_solve_needs(tmp_path):
    settings = os.environ | {"NUMBA_CACHE_DIR": str(tmp_path)}
    subprocess.run([sys.executable, "-m", "planc.planners.factored.head_start"], env=settings, check=True)
    assert subprocess.check_output([sys.executable, "-c", SOLVE], env=settings).strip() == b"{(1, 0)}"
