"""Runs the parts of the benchmark."""
import argparse
import tempfile
from pathlib import Path

import judging
import recording
import replaying
import viewing
from measuring import options
from programs import displays

PARTS = {
    "shipping": judging.programs,
    "calls": recording.calls,
    "scenes": recording.scenes,
    "programs": recording.programs,
    "mappings": recording.mappings,
    "live": recording.live,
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
    parser.add_argument("--only", action="append", metavar="NAME",
                        help="for shipping and live: this trace or program; may be repeated")
    parser.add_argument("--rounds", type=int, default=2, metavar="N",
                        help="for shipping and live: the best of so many runs counts (2)")
    parser.add_argument("--traces", type=Path, metavar="FOLDER",
                        help="for shipping: use its NAME.glw, and record there what is missing")
    parser.add_argument("--timeout", type=float, default=600, metavar="SECONDS",
                        help="for shipping: stop a command after this long (600)")
    chosen = parser.parse_args(namespace=options).parts or list(PARTS)
    if set(chosen) - set(PARTS):
        parser.error(f"the parts are {', '.join(PARTS)}")
    with displays([]):
        for name in chosen:
            print(f"\n{PARTS[name].__doc__}")
            with tempfile.TemporaryDirectory() as scratch:
                PARTS[name](Path(scratch))


if __name__ == "__main__":
    main()
