"""Snakes and Ladders with a choice of dice."""

from .board import Board, Die, Lane
from .course import markovDecision
from .layouts import paper_board
from .studies import compare_strategies, simulate_squares

__all__ = ["Board", "Die", "Lane", "compare_strategies", "markovDecision", "paper_board", "simulate_squares"]
