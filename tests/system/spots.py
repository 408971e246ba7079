"""What the tests of shards and of baselines share: a trace of 12 frames, and drivers for it."""
import shutil

from harness import LIBRARIES, PROGRAMS, Case


class SpotsCase(Case):
    recordings = {}

    def scene(self, name):
        trace = self.folder / f"{name}.glw"
        if name not in self.recordings:
            self.record(PROGRAMS / "scene_shards", name, name=trace.name)
            self.recordings[name] = trace.read_bytes()
        trace.write_bytes(self.recordings[name])
        return trace

    def driver(self, changes):
        """A driver with these changes of tests/programs/proxies/spots.c."""
        return shutil.copy(LIBRARIES / "libproxy_spots.so", self.folder / f"driver={changes}")
