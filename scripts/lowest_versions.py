"""Print, for `pip install -r`, the lowest version of each package that the tests may run with."""

import tomllib

from environment import ROOT, fail

project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
extras = [group for name, group in project["optional-dependencies"].items() if name != "lint"]
for group in (project["dependencies"], *extras):
    for requirement in group:
        package, semicolon, marker = requirement.partition(";")
        if package.startswith(f"{project['name']}["):
            continue
        if ">=" not in package:
            fail(f"pyproject.toml gives {package} no lower bound")
        print(package.replace(">=", "==") + semicolon + marker)
