"""A specification as a SystemVerilog module that checks any design against it."""
