"""The specification model and its readers."""
