import importlib
import pkgutil
import sys

import benchmarks

NAMES = [each.name for each in pkgutil.iter_modules(benchmarks.__path__) if each.name[0] != "_"]

print("| Work | Measured | Target | Met |\n|---|---|---|---|")
for name in sys.argv[1:] or NAMES:
    for row in importlib.import_module(f"{benchmarks.__name__}.{name}").measure():
        met = "" if row.met is None else "yes" if row.met else "**no**"
        print(f"| {row.work} | {row.figure} | {row.target} | {met} |", flush=True)
