"""A proven upper bound on the value of a task of any size. bound.py has the argument."""
