"""The `bench` command."""

from __future__ import annotations

import click

bench = click.Command("bench")
