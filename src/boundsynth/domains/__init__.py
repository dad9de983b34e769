"""Data domains, and the extension point for new ones."""

from ._protocol import Domain, Types
from ._registry import built_in

__all__ = ["Domain", "Types", "built_in"]
