"""Searching and checking a wide contract a part at a time. These run in workers."""
