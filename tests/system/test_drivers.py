"""`glwitness drivers`, and the names of devices and of Mesa builds."""
import json
import os
import re
from pathlib import Path

from harness import LIBRARIES, PROGRAMS, SOURCE, Case, glwitness, run

MOCK = LIBRARIES / "libproxy_devices.so"
GPUS = {"CHANGE": "gpus"}
SMALL_TRACE = SOURCE / "docs/divergences/s3tc-teximage.glw"


def by_name(entries):
    return {each["name"]: each for each in entries}


class Listing(Case):
    def test_each_name_in_the_list_replays(self):
        drivers = by_name(self.report("drivers")["drivers"])
        self.assertLessEqual({"reference", "system", "llvmpipe", "softpipe"}, set(drivers))
        self.assertTrue(any(name.startswith("device") for name in drivers))
        self.assertEqual(drivers["softpipe"]["renderer"], "softpipe")
        self.assertTrue(drivers["system"]["software"])
        self.assertRegex(drivers["llvmpipe"]["gl_version"], r"^4\.\d .*Mesa \d")
        for name in drivers:
            self.assertEqual(self.report("replay", SMALL_TRACE, "--driver", name)["driver"], name)

    def test_a_software_renderer_is_pointed_out_once_unless_it_was_asked_for(self):
        for command, times in ((["replay", "--driver", "system"], 1), (["diff", SMALL_TRACE], 1),
                               (["diff", "--driver", "llvmpipe"], 0)):
            said = glwitness(*command, SMALL_TRACE).stderr
            self.assertEqual(said.count("is a software renderer, llvmpipe"), times, said)

    def test_a_wrong_name_is_explained(self):
        for name, cause in (("lvmpipe", "`glwitness drivers` lists them"),
                            ("system:radeon", 'not "radeon"'), ("device99", "is not among the"),
                            (f"{self.folder}/none:softpipe", "No such file"),
                            (self.folder, "is no Mesa build")):
            [entry] = self.report("drivers", name, status=2)["unavailable"]
            self.assertIn(cause, entry["reason"])


class Names(Case):
    def test_a_readback_is_sized_by_the_drivers_own_name_for_the_texture(self):
        trace = self.record(PROGRAMS / "scene_named_readback", "whole_level")
        report = self.report("replay", trace, "--driver", LIBRARIES / "librenaming_egl.so",
                             "--verify")
        self.assertEqual((report["verified"], report["mismatches"]), (1, []))


class Devices(Case):
    def test_devices_that_crash_or_refuse_leave_the_rest_listed(self):
        report = self.report("drivers", MOCK, env={"CHANGE": "gpus,troubled"})
        sound = by_name(report["drivers"])[f"{MOCK}:device0"]
        self.assertEqual((sound["renderer"], sound["software"], sound["device_file"]),
                         ("Mock Sound", False, "/dev/dri/renderD170"))
        unavailable = by_name(report["unavailable"])
        for number, cause in ((2, "crashed"), (3, 'printed "no firmware"')):
            self.assertIn(cause, unavailable[f"{MOCK}:device{number}"]["reason"])

    def test_the_list_goes_on_after_a_device_that_hangs(self):
        report = self.report("drivers", f"{MOCK}:device1", "reference", "--timeout", "1", status=2,
                             env={"CHANGE": "gpus,hanging"})
        self.assertIn("hung", report["unavailable"][0]["reason"])
        self.assertIn("reference", by_name(report["drivers"] + report["unavailable"]))

    def test_a_crash_in_listing_the_devices_is_survived(self):
        report = self.report("drivers", MOCK, env={"CHANGE": "gpus,unlisted"})
        self.assertEqual(list(by_name(report["drivers"])), [str(MOCK)])

    def test_a_renderers_name_stays_text(self):
        self.assertIn(r"GPU: Mock \x1b[1mFaulty", glwitness("drivers", MOCK, env=GPUS).stdout)

    def test_the_device_that_is_named_is_the_one_that_is_judged(self):
        names = [f"{MOCK}:{each}" for each in ("device0", "device1", "/dev/dri/card71")]
        report = self.report("diff", self.record(PROGRAMS / "fault_scene"),
                             *(f"--driver={name}" for name in names), status=1, env=GPUS)
        self.assertEqual({each["driver"] for each in report["findings"]}, set(names[1:]))


class Folders(Case):
    """The builds are copies of the system's Mesa that call themselves "Copy" in GL_VERSION."""

    def lay_out(self, egl, shared, drivers, one_name=False):
        listing = run("/sbin/ldconfig", "-p").stdout
        system = next(Path(path).parent for path in re.findall(r"=> (.*libEGL_mesa.*)", listing)
                      if Path(path).read_bytes()[4] == 2)  # of 64 bits
        linked = list(system.glob("libgallium-*.so"))
        source = linked[0] if linked else system / "dri/swrast_dri.so"
        build = self.folder / "mesa [1], x:y"
        target = build / (shared if linked and not one_name else drivers) / (
            "libgallium_dri.so" if one_name and not linked else source.name)
        files = {target: source.read_bytes().replace(b"%s Mesa ", b"%s Copy "),
                 build / egl / "libEGL_mesa.so.0": (system / "libEGL_mesa.so.0").read_bytes()}
        if not linked:
            files[build / shared / "libglapi.so.0"] = (system / "libglapi.so.0").read_bytes()
        for path, content in files.items():
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)
        return build

    def versions(self, *names):
        scratch = self.folder / "scratch"
        scratch.mkdir()
        report = self.report("drivers", *names, env={"TMPDIR": str(scratch)})
        self.assertEqual(os.listdir(scratch), [])
        return [(each["renderer"].split()[0], each["gl_version"].split(") ")[1].split()[0])
                for each in report["drivers"]]

    def test_unpacked_packages_and_the_system_meet_in_one_run(self):
        libraries = "usr/lib/any-linux-gnu"
        build = self.lay_out(libraries, libraries, f"{libraries}/dri")
        self.assertEqual(self.versions(f"{build}:softpipe", "softpipe", f"{build}:llvmpipe"),
                         [("softpipe", "Copy"), ("softpipe", "Mesa"), ("llvmpipe", "Copy")])
        report = self.report("diff", SOURCE / "docs/divergences/wide-point.glw", "--driver", build,
                             "--driver", f"{build}:softpipe", status=1)
        self.assertEqual([each["driver"] for each in report["findings"]], [f"{build}:softpipe"])

    def test_the_window_draws_apart_from_the_driver(self):
        build = self.lay_out("lib", "lib", "lib/dri")
        trace = self.record(PROGRAMS / "replay_cases", "resize")
        report = self.report("replay", trace, "--driver", f"{build}:softpipe", "--window")
        self.assertEqual((len(report["frames"]), report["unsupported"]), (4, []))
        done = glwitness("replay", trace, "--window", env={"DISPLAY": "", "WAYLAND_DISPLAY": ""})
        self.assertEqual(done.returncode, 2)
        self.assertIn("cannot open a window", done.stderr)

    def test_a_meson_build_folder(self):
        build = self.lay_out("src/egl", "src/mapi/shared-glapi", "src/gallium/targets/dri",
                             one_name=True)
        self.assertEqual(self.versions(f"{build}:llvmpipe"), [("llvmpipe", "Copy")])

    def test_the_system_never_makes_up_for_a_missing_or_damaged_part(self):
        build = self.lay_out("lib", "lib", "lib/dri")
        for part in list(build.rglob("*.so*")):
            whole = part.rename(self.folder / "whole")
            with whole.open("rb") as file:
                part.write_bytes(file.read(100))
            for damage in ("cut", "missing"):
                with self.subTest(part.name, damage=damage):
                    done = glwitness("replay", SMALL_TRACE, "--driver", build)
                    self.assertEqual(done.returncode, 2, done.stderr)
                part.unlink(missing_ok=True)
            whole.rename(part)
        done = glwitness("replay", SMALL_TRACE, "--driver", build, "--json")
        self.assertEqual(json.loads(done.stdout)["driver"], str(build))
