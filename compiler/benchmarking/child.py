"""One run, as a program: reads run.json in its folder, and writes row.json and perhaps picture.svg."""

import json
import resource
import sys
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import Any

from .. import api
from ..catalogue import domain_of
from ..core.options import start_budget
from ..errors import InputError, LimitError, PlancError
from ..files.output import write_file
from ..loading import load_source, read_within
from ..planners.runtime.blas import start_with_one_blas_thread
from ..planners.runtime.exhaustion import memory_as_limit
from .runs import Run, Settings

RUN_FILE, ROW_FILE, PICTURE_FILE = "run.json", "row.json", "picture.svg"


def main() -> None:
    start_with_one_blas_thread()
    fields = json.loads(Path(RUN_FILE).read_text(encoding="utf-8"))
    run = Run(**fields | {"settings": Settings(**fields["settings"])})
    try:
        with memory_as_limit():
            settings = asdict(run.settings) | run.options("compile", "solve")
            budget = start_budget(settings.pop("time_limit"), settings.pop("memory_limit"))
            read = partial(load_source, run.source, run.settings.engine, **run.options("read"))
            problem = read_within(budget, run.source.name, read)
            result = api.solve(problem, budget=budget, cache=False, **settings)  # a cache falsifies the time
    except LimitError as error:
        _write_row({"status": error.status, "error": str(error)})
    except PlancError as error:
        _write_row({"status": "refused" if isinstance(error, InputError) else "crashed", "error": str(error)})
    else:
        _write_row(result.to_dict())
        if run.draws and domain_of(problem).picture_engine:
            api.draw(problem, PICTURE_FILE, result)


def _write_row(row: dict[str, Any]) -> None:
    usages = [resource.getrusage(who) for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)]
    row["cpu_seconds"] = sum(usage.ru_utime + usage.ru_stime for usage in usages)
    row["peak_bytes"] = max(usage.ru_maxrss for usage in usages) * (1 if sys.platform == "darwin" else 1024)
    write_file(ROW_FILE, json.dumps(row))


if __name__ == "__main__":
    main()
