"""Plant each fault in a copy of the product, and confirm that its tests fail: `make mutants`.

Give words to run only the mutants whose fault has one of them.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from xml.etree import ElementTree

from faults import MUTANTS

ROOT = Path(__file__).parents[2]
FOLDERS = ("symbolic", "numeric", "proofs", "tables", "report", "cli")
GENERATE = """
from pathlib import Path
from fillrate.symbolic._compiler import sources
for name, text in sources().items():
    Path("fillrate/numeric/_generated", name).write_text(text, encoding="utf-8")
"""
# A crash proves nothing about a test's assertions, so only these count as catching a fault.
FAILED_ASSERTION = ("AssertionError", "assert ", "Failed: DID NOT RAISE")


class Copy:
    """The package in a scratch folder, which Python finds ahead of the installed one."""

    def __init__(self, scratch):
        self.folder = Path(tempfile.mkdtemp(dir=scratch))
        self.package = self.folder / "fillrate"
        shutil.copytree(ROOT / "api", self.package)
        for name in FOLDERS:
            skip = shutil.ignore_patterns("__pycache__")
            shutil.copytree(ROOT / name, self.package / name, ignore=skip)
        # Machine code is keyed by the code itself, so the copies can share what they do not change.
        paths = {"PYTHONPATH": str(self.folder), "NUMBA_CACHE_DIR": str(Path(scratch, "cache"))}
        self.environment = os.environ | paths

    def python(self, *words):
        command = [sys.executable, *words]
        options = {"cwd": self.folder, "env": self.environment, "text": True}
        return subprocess.run(command, capture_output=True, **options)

    def plant(self, mutant):
        if mutant.file.startswith("numeric/_runtime/"):  # the key itself may be at fault
            self.environment["NUMBA_CACHE_DIR"] = str(self.folder / "cache")
        path = self.package / mutant.file.removeprefix("api/")
        path.write_text(path.read_text("utf-8").replace(mutant.old, mutant.new), "utf-8")
        if mutant.changes_kernels and (run := self.python("-c", GENERATE)).returncode:
            sys.exit(f"{run.stderr}The kernels cannot be generated with: {mutant.fault}")

    def test(self, *tests):
        """pytest's run, and the first line of each failure."""
        report = self.folder / "report.xml"
        options = "-p", "no:cacheprovider", "--hypothesis-profile=mutants", f"--junitxml={report}"
        run = self.python("-m", "pytest", "-q", *options, *(f"{ROOT}/tests/{x}" for x in tests))
        return run, [x.get("message") for x in ElementTree.parse(report).iter("failure")]


def missed_by(mutant, scratch):
    """The tests that should have caught a fault, and did not."""
    copy = Copy(scratch)
    copy.plant(mutant)
    return [
        test
        for test in mutant.catchers
        if not any(message.startswith(FAILED_ASSERTION) for message in copy.test(test)[1])
    ]


def main(words):
    chosen = [x for x in MUTANTS if not words or any(word in x.fault for word in words)]
    catchers = dict.fromkeys(test for mutant in chosen for test in mutant.catchers)
    if not chosen:
        sys.exit(f"No fault has any of these words: {words}")
    survivors = 0
    with tempfile.TemporaryDirectory() as scratch, ThreadPoolExecutor(os.cpu_count()) as pool:
        intact = pool.submit(Copy(scratch).test, *catchers)
        for mutant, missed in zip(
            chosen, pool.map(lambda x: missed_by(x, scratch), chosen), strict=True
        ):
            survivors += bool(missed)
            print("SURVIVED" if missed else "caught  ", mutant.fault)
            for test in mutant.catchers:
                print(f"    {'NOT by' if test in missed else 'by'} {test}", flush=True)
        if (run := intact.result()[0]).returncode:
            sys.exit(f"{run.stdout}FAILED: these tests fail with no fault planted.")
    print(f"\n{len(chosen) - survivors} of {len(chosen)} mutants were caught.")
    sys.exit(survivors > 0)


if __name__ == "__main__":
    main(sys.argv[1:])
