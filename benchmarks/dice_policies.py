"""What the Chromatic Dice policies earn in play.

python benchmarks/dice_policies.py pyrddlgym [--episodes N] NUMBER...   the optimal policy, against its value
python benchmarks/dice_policies.py builtin [--episodes N] NUMBER...     the same in planc's own simulator
python benchmarks/dice_policies.py partition NUMBER...                  the partition engine and its bounds
"""

import argparse

from measure import measure_planc, print_table


def answer(*arguments):
    run = measure_planc(*arguments, "--json")
    if run.code:
        raise SystemExit(run.code)
    return run.records[0], run


def simulated(name, simulator, episodes):
    record, _ = answer("simulate", name, "--simulator", simulator, "--episodes", episodes)
    distance = (record["mean"] - record["value"]) / record["stderr"]
    return name, *(f"{record[key]:.2f}" for key in ("value", "mean", "stderr")), f"{distance:+.1f}"


def partitioned(name):
    record, run = answer("solve", name, "--engine", "partition")
    figures = (f"{record[key]:.2f}" for key in ("estimate", "value", "lower", "upper"))
    return name, *figures, f"{run.cpu_seconds:.1f}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("what", choices=["pyrddlgym", "builtin", "partition"])
    parser.add_argument("numbers", nargs="+", type=int)
    parser.add_argument("--episodes", type=int, default=600)
    arguments = parser.parse_args()
    names = [f"dice-2018/{number:02}" for number in arguments.numbers]
    if arguments.what == "partition":
        header = ("Instance", "Estimate", "Policy's mean", "Lower", "Upper", "CPU seconds")
        print_table(header, map(partitioned, names))
    else:
        header = ("Instance", "Optimum", "Mean", "Standard error", "Difference, in standard errors")
        print_table(header, (simulated(name, arguments.what, arguments.episodes) for name in names))


if __name__ == "__main__":
    main()
