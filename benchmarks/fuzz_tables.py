"""Damage small tables, workbooks and zips at random. Each must be read or refused, with no traceback.

    python benchmarks/fuzz_tables.py [SECONDS [SEED]]

The smallest file for each kind of crash is left in out/fuzz/, with the last one tried.
"""

import random
import sys
import time
import traceback
import warnings
from pathlib import Path

sys.path.insert(0, str(Path(__file__).parents[1]))

from tests.tables.mutations import mutated, seeds, try_to_read

OUT = Path("out/fuzz")
SLOW_S = 5


def main(seconds: int = 120, seed: int = 0) -> int:
    warnings.simplefilter("error")
    OUT.mkdir(parents=True, exist_ok=True)
    chance, end = random.Random(seed), time.monotonic() + seconds
    crashes: dict[str, bytes] = {}
    tried = read = 0
    while time.monotonic() < end:
        kind, content = chance.choice(list(seeds().values()))
        content = mutated(content, chance)
        (OUT / "last").write_bytes(content)
        tried, start, fault = tried + 1, time.process_time(), ""
        try:
            read += try_to_read(content, kind)
        except Exception as error:
            frame = [
                f for f in traceback.extract_tb(error.__traceback__) if "site-packages" not in f.filename
            ][-1]
            fault = f"{type(error).__name__}-{Path(frame.filename).stem}-{frame.lineno}"
        if fault := fault or "slow" * (time.process_time() - start > SLOW_S):
            name = f"{fault}.{kind}"
            crashes[name] = min(crashes.get(name, content), content, key=len)
            (OUT / name).write_bytes(crashes[name])
    print(f"{tried} files: {read} read, {len(crashes)} kinds of crash", *crashes, sep="\n")
    print("The goal, no crash,", "does not hold." if crashes else "holds.")
    return bool(crashes)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
