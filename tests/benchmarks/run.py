"""Run every benchmark, or those named: python tests/benchmarks/run.py [NAME ...]"""

import compileall
import sys
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory

from measure import ROOT, yardstick_ms

if __name__ == "__main__":
    compileall.compile_dir(ROOT / "src", quiet=1)  # As an installed package is.
    every = sorted(
        path.stem.removeprefix("bench_") for path in Path(__file__).parent.glob("bench_*")
    )
    for name in sys.argv[1:] or every:
        print(f"\n{name} (yardstick {yardstick_ms():.1f} ms)", flush=True)
        with TemporaryDirectory() as folder:
            import_module(f"bench_{name}").run(Path(folder))
