"""Chromatic Dice, the Yahtzee variant of IPC 2018, solved exactly."""

from .model import CATEGORIES, COLORS, Bonus, DiceGame, Scores

__all__ = ["CATEGORIES", "COLORS", "Bonus", "DiceGame", "Scores"]
