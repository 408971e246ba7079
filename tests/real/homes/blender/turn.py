"""Turns the default cube a few times in Eevee's material preview, and quits."""
import bpy

PAUSE = 0.3


def steps():
    screen = bpy.data.window_managers[0].windows[0].screen
    [view] = [area.spaces.active for area in screen.areas if area.type == "VIEW_3D"]
    view.shading.type = "MATERIAL"
    for _ in range(3):
        bpy.data.objects["Cube"].rotation_euler.z += 0.1
        yield PAUSE
    bpy.ops.wm.quit_blender()


bpy.context.preferences.view.show_splash = False
bpy.context.scene.eevee.taa_samples = 2
remaining = steps()
bpy.app.timers.register(lambda: next(remaining, None), first_interval=PAUSE)
