"""The input and the output of `simulate` and `monitor`."""
