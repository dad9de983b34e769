"""Data domains, and the extension point for new ones."""

from ._protocol import Domain, Types

__all__ = ["Domain", "Types"]
