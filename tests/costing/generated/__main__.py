"""Check many generated specs, and count the outcomes.

    python -m tests.costing.generated COUNT FIRST_SEED [WORD]

With a word, only the properties whose names contain it are checked.
"""

import sys
import tempfile
from collections import Counter
from pathlib import Path

from housingcli import HousingError
from tests.costing.generated.properties import PROPERTIES, Trial


def outcomes(seed, folder, properties):
    try:
        trial = Trial(seed, folder)
    except HousingError as error:
        yield "calibrate", "refused", str(error)
        return
    for check in properties:
        try:
            yield check.__name__, "does not apply" if check(trial) else "holds", ""
        except HousingError as error:
            yield check.__name__, "refused", str(error)
        except Exception as error:
            yield check.__name__, "FAILS", repr(error)


def main(count, first_seed, word=""):
    properties = [check for check in PROPERTIES if word in check.__name__]
    counts = Counter()
    for seed in range(first_seed, first_seed + count):
        with tempfile.TemporaryDirectory() as folder:
            for name, outcome, reason in outcomes(seed, Path(folder), properties):
                counts[name, outcome] += 1
                if reason:
                    print(f"seed {seed}, {name}: {outcome}. {reason[:300]}", flush=True)
    for (name, outcome), times in sorted(counts.items()):
        print(f"{times:6,}  {name}: {outcome}")
    return any(outcome == "FAILS" for _, outcome in counts)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]), int(sys.argv[2]), *sys.argv[3:]))
