"""The released name of `Budget`, which users hand to the MDP engine."""

from .runtime.budget import Budget

__all__ = ["Budget"]
