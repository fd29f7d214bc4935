"""Run every benchmark, whatever the others find, and list the missed floors at the end."""

import subprocess
import sys
from pathlib import Path

from measuring import MARK

misses = []
for script in sorted(Path(__file__).parent.glob("bench_*.py")):
    print(f"\n## {script.name}\n", flush=True)
    before = len(misses)
    with subprocess.Popen([sys.executable, "-u", script], stdout=subprocess.PIPE, text=True) as run:
        for line in run.stdout:
            print(line, end="", flush=True)
            if line.startswith(MARK):
                misses.append(f"{script.name}: {line.removeprefix(MARK).strip()}")
    if run.returncode and len(misses) == before:
        misses.append(f"{script.name}: it failed, with exit code {run.returncode}")

print("\n".join(["\n## Missed floors\n", *misses]) if misses else "\nEvery floor is met.")
sys.exit(bool(misses))
