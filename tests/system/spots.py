"""What the tests of shards and of baselines share: a trace of 12 frames, and drivers for it."""
import shutil

from harness import LIBRARIES, PROGRAMS, Case


class SpotsCase(Case):
    def scene(self, name):
        return self.record(PROGRAMS / "scene_shards", name, name=f"{name}.glw")

    def driver(self, changes):
        """A driver with these changes of tests/programs/proxies/spots.c."""
        return shutil.copy(LIBRARIES / "libproxy_spots.so", self.folder / f"driver={changes}")
