"""One HTML page that needs no network, and its figures and tables as files."""

from .page import write_report

__all__ = ["write_report"]
