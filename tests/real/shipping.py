"""The large programs on which speed is measured. Each runs offline, and ends by itself."""
import tempfile
from pathlib import Path

from programs import Program, install, launch, window_manager


def openarena() -> Program:
    settings = {"fs_basepath": "/usr/lib/openarena", "com_basegame": "baseoa",
                "com_homepath": ".openarena", "net_enabled": 0, "cl_motd": 0, "s_initsound": 0,
                "sv_pure": 0, "cl_renderer": "opengl2", "r_fullscreen": 0, "r_mode": -1,
                "r_customwidth": 512, "r_customheight": 384, "fixedtime": 30,
                "activeAction": "wait 60; quit"}
    words = [word for name, value in settings.items() for word in ("+set", name, str(value))]
    return Program("openarena-gl2", "openarena",
                   ["/usr/lib/ioquake3/ioquake3", *words, "+devmap", "oa_dm1"])


def supertuxkart(size: str) -> Program:
    flags = ("--windowed --no-sound --seed=1 --track=lighthouse --numkarts=2 --profile-time=1 "
             "--race-now --enable-dynamic-lights --shadows=512 --enable-ssao --enable-bloom "
             "--enable-glow --enable-mlaa --disable-ibl --anisotropic=0 "
             "--disable-texture-compression --disable-hd-textures").split()
    return Program("supertuxkart", "supertuxkart", ["supertuxkart", f"--screensize={size}", *flags],
                   home="supertuxkart")


SHIPPING = {program.name: program for program in (
    Program("minetest", "minetest",
            "minetest --config minetest.conf --world world --go".split(), home="minetest"),
    openarena(),
    Program("firefox", "firefox-esr",
            "firefox-esr --offline --no-remote --profile profile --width 600 --height 420 "
            "page.html".split(),
            variables={"MOZ_CRASHREPORTER_DISABLE": "1", "NO_AT_BRIDGE": "1",
                       "DBUS_SESSION_BUS_ADDRESS": "disabled:"}, home="firefox"),
    Program("blender-eevee", "blender",
            "blender --factory-startup -noaudio --window-geometry 0 0 640 480 "
            "--python turn.py".split(), home="blender"),
    supertuxkart("320x240"),
)}


def record(program: Program, glwitness: Path, trace: Path) -> None:
    """Of the traces of the program's processes, only the largest is kept."""
    install([program])
    with tempfile.TemporaryDirectory(dir=trace.parent) as scratch, window_manager():
        run = launch(program, [str(glwitness), "record", "-o", f"{scratch}/all.glw", "--"], {})
        traces = list(Path(scratch).glob("*.glw"))
        if not traces:
            raise SystemExit(f"{program.name} left no trace:\n{run.output}")
        max(traces, key=lambda each: each.stat().st_size).rename(trace)
