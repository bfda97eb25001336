"""Blackjack(p): an infinite deck in which a ten-valued card has the probability p."""

from .game import Blackjack

__all__ = ["Blackjack"]
