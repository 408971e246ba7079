"""Which Mesa the tests run on, and the faults that docs/divergences.md lists for it."""
import functools
import json
import re

from harness import SOURCE, glwitness

RENDERERS = ["llvmpipe", "softpipe", "zink"]


@functools.cache
def mesa_version(driver="llvmpipe"):
    """Such as (22, 3)."""
    [facts] = json.loads(glwitness("drivers", driver, "--json").stdout)["drivers"]
    return tuple(map(int, re.search(r"Mesa (\d+)\.(\d+)", facts["gl_version"]).groups()))


def known_faults():
    """For each trace and each version of Mesa, the renderers that have the fault."""
    page = (SOURCE / "docs/divergences.md").read_text().partition("## ANGLE")[0]
    head, _, *rows = [line.split(" | ") for line in page.splitlines() if line.startswith("|")]
    versions = [tuple(map(int, cell.split("."))) for cell in head[1:-2]]
    words = {"all": RENDERERS, "none": []}
    return {row[0].strip("| `"): {version: words.get(cell, cell.split(", "))
                                  for version, cell in zip(versions, row[1:])} for row in rows}
