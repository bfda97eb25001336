"""The version of planc."""

__version__ = "0.3.0"
