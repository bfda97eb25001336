"""Tile paths: join the gold cells of a board with tiles from a limited stock, at the least cost."""

from .board import Board

__all__ = ["Board"]
