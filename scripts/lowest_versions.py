"""Print, for `pip install -r`, the lowest version of each package that the tests may run with."""

import tomllib

from environment import ROOT, fail

project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
optional = project["optional-dependencies"]
extras = [group for name, group in optional.items() if name not in ("docs", "lint")]
for group in (project["dependencies"], *extras):
    for requirement in group:
        package, semicolon, marker = requirement.partition(";")
        if package.startswith(f"{project['name']}["):
            continue
        if ">=" not in package:
            fail(f"pyproject.toml gives {package} no lower bound")
        print(package.replace(">=", "==") + semicolon + marker)
