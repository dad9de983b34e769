"""The default encoding."""

from __future__ import annotations

from ._sat import SatBinary


class Auto(SatBinary):
    pass
