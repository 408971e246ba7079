"""Runs the parts of the benchmark."""
import argparse
import tempfile
from pathlib import Path

import recording
import replaying
import viewing
from programs import displays

PARTS = {
    "calls": recording.calls,
    "scenes": recording.scenes,
    "programs": recording.programs,
    "replay": replaying.cheap_calls,
    "reference": replaying.scenes,
    "transfers": replaying.transfers,
    "diff": replaying.diff,
    "scale": replaying.scale,
    "stepping": viewing.stepping,
    "scrolling": viewing.scrolling,
}


def main() -> None:
    parser = argparse.ArgumentParser(
        "scripts/benchmark", formatter_class=argparse.RawDescriptionHelpFormatter,
        epilog="\n".join(f"{name:10} {part.__doc__}" for name, part in PARTS.items()))
    parser.add_argument("parts", nargs="*", metavar="PART", help="all of them, unless given")
    chosen = parser.parse_args().parts or list(PARTS)
    if set(chosen) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    with displays([]):
        for name in chosen:
            print(f"\n{PARTS[name].__doc__}")
            with tempfile.TemporaryDirectory() as scratch:
                PARTS[name](Path(scratch))


if __name__ == "__main__":
    main()
