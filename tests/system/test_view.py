"""`view`: its server's guards and answers, and its page as headless Chromium shows it."""
import contextlib
import json
import os
import signal
import socket
import sys
import tempfile
import time
from pathlib import Path

from harness import GLWITNESS, LIBRARIES, PROGRAMS, SOURCE, Case, glwitness

sys.path.append(str(SOURCE / "tests/real"))
from browser import PATIENCE, Browser, Server  # noqa: E402

MARKUP = "<img src=x onerror=alert(1)><b>"
FAULTY = LIBRARIES / "libproxy_faults.so"
SIDE = 32


class Viewing(Case):
    def serve(self, *flags, scene="two_passes", env=None):
        self.trace = self.record(PROGRAMS / "scene_viewing", scene)
        server = Server(GLWITNESS, self.trace, "--no-browser", *flags, env=env)
        self.addCleanup(lambda: self.assertEqual(server.stop(), 0))
        return server

    def calls(self, text, frame):
        """The numbers that `dump` gives to a frame's calls with this text."""
        lines = glwitness("dump", self.trace, "--frames", frame, "--grep", text).stdout
        return [int(line.split()[0]) for line in lines.splitlines()]


def eventually(holds):
    deadline = time.monotonic() + PATIENCE
    while not holds():
        assert time.monotonic() < deadline
        time.sleep(0.01)


def texel(values, x, y):
    return [values[channel * SIDE * SIDE + y * SIDE + x] for channel in range(3)]


class Guards(Viewing):
    def test_only_the_token_and_the_own_host_are_answered(self):
        server = self.serve()
        self.assertRegex(server.url, r"^http://127\.0\.0\.1:\d+/\?token=[0-9a-f]{32}$")
        page, token = f"/?token={server.token}", server.token
        wrong = token[:-1] + ("1" if token[-1] == "0" else "0")
        for target in ("/", "/status", "/main.js", "/?token=", f"/?token={wrong}", f"{page}0",
                       f"/{wrong}/status", f"/{token[:-1]}/status", "//status", f"/{token}"):
            reply = server.request(target)
            self.assertEqual(reply.status, 403, target)
            self.assertNotIn(token.encode(), reply.body)
        for host in ("", "127.0.0.1", f"viewer.test:{server.port}", f"localhost:{server.port}0",
                     f"127.0.0.1.viewer.test:{server.port}"):
            self.assertEqual(server.request(page, host=host).status, 403, host)
        self.assertEqual(server.request(page, method="POST").status, 405)
        reply = server.request(page, host=f"localhost:{server.port}")
        self.assertEqual(reply.status, 200)
        self.assertIn("default-src 'none'", reply.headers["Content-Security-Policy"])
        self.assertNotIn("unsafe", reply.headers["Content-Security-Policy"])
        self.assertNotEqual(self.serve().token, token)

    def test_it_listens_on_loopback_and_serves_no_file(self):
        server = self.serve()
        listening = [line.split()[1] for line in Path("/proc/net/tcp").read_text().splitlines()
                     if line.split()[1].endswith(f":{server.port:04X}") and line.split()[3] == "0A"]
        self.assertEqual(listening, [f"0100007F:{server.port:04X}"])
        for path in (str(self.trace), "../" * 9 + str(self.trace), "%2e%2e/main.js", "view.c"):
            self.assertEqual(server.request(f"/{server.token}/{path}").status, 404, path)

    def test_bad_questions_get_a_reason(self):
        server = self.serve()
        last, = self.calls("Swap", 0)
        for path, parameters, status, words in (
                ("picture", {"call": "-1"}, 400, "must be a number"),
                ("picture", {"call": 10**9}, 404, "no call 1000000000"),
                ("outline", {"frame": 99}, 404, "no frame 99"),
                ("picture", {"call": last, "texture": 77}, 422, "no texture"),
                ("picture", {"call": last, "texture": "x" * 999}, 400, "too long"),
                ("picture", {"call": last, "driver": 1}, 400, "without --driver")):
            reply = server.get(path, **parameters)
            self.assertEqual(reply.status, status, reply.body)
            self.assertIn(words, reply.body.decode())

    def test_what_cannot_be_opened_is_named(self):
        trace = self.record(PROGRAMS / "scene_viewing", "two_passes")
        with socket.create_server(("127.0.0.1", 0)) as taken:
            for arguments, words in (([self.folder / "absent.glw"], "absent.glw"),
                                     ([trace, "--driver", self.folder / "absent.so"], "absent.so"),
                                     ([trace, "--port", taken.getsockname()[1]], "cannot listen"),
                                     ([trace, "--port", 65536], "at most")):
                done = glwitness("view", "--no-browser", *arguments)
                self.assertEqual((done.returncode, done.stdout), (2, ""))
                self.assertIn(words, done.stderr)

    def test_a_browser_is_given_the_address(self):
        opener, told = self.folder / "xdg-open", self.folder / "told"
        opener.write_text(f'#!/bin/sh\necho "$1" > {told}.new && /bin/mv {told}.new {told}\n')
        opener.chmod(0o755)
        server = Server(GLWITNESS, self.record(PROGRAMS / "scene_viewing", "two_passes"),
                        env={"PATH": str(self.folder), "WAYLAND_DISPLAY": "none"})
        self.addCleanup(server.stop)
        eventually(told.exists)
        self.assertEqual(told.read_text().strip(), server.url)


class Answers(Viewing):
    def test_pictures_are_right_in_any_order(self):
        server = self.serve("--driver", "llvmpipe")
        for frame in 2, 0, 1:
            red, green, shows = self.calls("glDrawArrays", frame)
            for call, corner in (shows, [0, 255, 0]), (red, [255, 0, 0]), (green, [0, 255, 0]):
                for source in {}, {"driver": 1}:
                    values = server.picture(call=call, **source)[1]
                    self.assertEqual([texel(values, *at) for at in ((0, 0), (9, 9), (20, 9))],
                                     [corner, [255, 0, 0], [102, 51 * frame, 255]])
        described, values = server.picture(call=green)
        self.assertEqual(sum(values[described["coverage"]["offset"]:]), (SIDE // 4) ** 2)

    def test_a_history_is_joined_from_its_pieces(self):
        server = self.serve()
        red, green, shows = self.calls("glDrawArrays", 1)
        expected = [*self.calls("glClear(", 1), red, green]
        for _ in "before the frame is open", "after":
            history = server.json("history", call=shows, texture=1, x=0, y=0)["history"]
            self.assertEqual([entry["call"] for entry in history], expected)
            # This leaves a station inside the frame.
            self.assertEqual(server.get("thumbnail", frame=1, make=1).body[1:4], b"PNG")
            shows, = self.calls("Swap", 1)

    def test_the_state_can_be_held_against_another_draws(self):
        server = self.serve()
        red, green, _ = self.calls("glDrawArrays", 1)
        whole, changed = (json.dumps(server.json("state", call=green, **more)["state"])
                          for more in ({}, {"against": red}))
        self.assertEqual([[name in state for name in ("tint", "GL_VIEWPORT", "GL_CURRENT_PROGRAM")]
                          for state in (whole, changed)], [[True] * 3, [True, True, False]])

    def test_a_station_that_dies_is_done_without(self):
        server = self.serve()
        red = self.calls("glDrawArrays", 2)[0]
        server.json("open", call=red)
        # The server adopts a station once the job that left it has ended.
        children = Path(f"/proc/{server.process.pid}/task/{server.process.pid}/children")
        eventually(lambda: len(children.read_text().split()) > 1)
        for station in children.read_text().split()[1:]:
            with contextlib.suppress(ProcessLookupError):  # a job that was just ending
                os.kill(int(station), signal.SIGKILL)
            eventually(lambda: not Path(f"/proc/{station}").exists())
        self.assertEqual(texel(server.picture(call=red)[1], 0, 0), [255, 0, 0])

    def test_a_cut_trace_is_shown_with_a_notice(self):
        trace = self.record(PROGRAMS / "scene_viewing", "endless_frame")
        os.truncate(trace, trace.stat().st_size - 20)
        server = Server(GLWITNESS, trace, "--no-browser")
        self.addCleanup(server.stop)
        eventually(lambda: server.json("status")["listed"])
        status = server.json("status")
        self.assertIn("cut short", status["problem"])
        self.assertEqual(status["calls"], self.report("info", trace)["calls"])

    def test_a_driver_that_crashes_or_hangs_leaves_the_server_up(self):
        for fault, words in ("crash", "crashed"), ("hang", "did not return within 1 seconds"):
            timeout = ["--timeout", 1] if fault == "hang" else []
            server = self.serve("--driver", FAULTY, *timeout, env={"CHANGE": fault})
            fatal, = self.calls("glGenerateMipmap", 2)
            reply = server.get("picture", call=fatal, driver=1)
            self.assertEqual(reply.status, 500)
            self.assertIn(words, reply.body.decode())
            self.assertEqual(server.json("status")["driver"], str(FAULTY))
            if fault == "crash":
                values = server.picture(call=fatal - 1, driver=1)[1]
                self.assertEqual(texel(values, 9, 9), [255, 0, 0])


class Page(Viewing):
    @classmethod
    def setUpClass(cls):
        profile = tempfile.TemporaryDirectory(prefix="glwitness-test-", ignore_cleanup_errors=True)
        cls.addClassCleanup(profile.cleanup)
        cls.browser = Browser(Path(profile.name))
        cls.addClassCleanup(cls.browser.close)

    def setUp(self):
        super().setUp()
        self.browser.errors.clear()
        self.browser.resize(1280, 720)

    def tearDown(self):
        self.assertEqual(self.browser.errors, [])
        self.assertEqual(self.browser.texts("b, img"), [])

    def at_call(self, call):
        self.browser.wait(f"document.querySelector('#call').textContent.startsWith('{call} ') && "
                          "document.body.ariaBusy === 'false'")

    def count_on_canvas(self, side, *colour):
        return self.browser.value(
            f"((canvas, colour) => canvas.getContext('2d')"
            f".getImageData(0, 0, canvas.width, canvas.height).data.filter((_, i, all) => "
            f"i % 4 === 0 && colour.every((value, c) => all[i + c] === value)).length)"
            f"(document.querySelector('#{side} canvas'), {list(colour)})")

    def test_from_a_frame_to_the_draw_that_coloured_a_pixel(self):
        server, browser = self.serve(), self.browser
        red, green, shows = self.calls("glDrawArrays", 1)
        browser.open(server.url)
        browser.wait("document.querySelectorAll('.frame canvas[width]').length === 3")
        browser.click("#frames-1")
        self.at_call(*self.calls("Swap", 1))
        self.assertEqual(browser.texts("#draws .title"),
                         [MARKUP, 'framebuffer 1 "scene"', "window"])

        # The green square has a quarter of the red one's area, and covers that much of it.
        browser.press("k")
        self.at_call(shows)
        self.assertAlmostEqual(self.count_on_canvas("reference", 255, 0, 0) /
                               self.count_on_canvas("reference", 0, 255, 0), 3, delta=0.2)
        browser.click("#reference canvas", right=-0.1, up=-0.1)
        browser.wait_for_text("#history h3", f"{shows} glDrawArrays")
        self.assertIn("(255 0 0", browser.texts("#readout")[0])
        browser.click("#history summary")
        browser.click("#history details details:last-child > summary")
        browser.click("#history details a")
        browser.wait_for_text("#history h2", MARKUP)
        self.assertEqual(browser.texts("#history h3 a")[1:], [f"{red} glDrawArrays"])

        browser.click("#history article:last-child a")
        self.at_call(red)
        self.assertEqual(self.count_on_canvas("reference", 0, 255, 0), 0)
        self.assertGreater(self.count_on_canvas("reference", 255, 212, 0), 100)  # the outline
        browser.press("o", "4", "j")
        self.at_call(green)
        self.assertEqual(self.count_on_canvas("reference", 255, 212, 0), 0)
        browser.click("#state-filter")
        browser.press(*"tint")
        browser.wait_for_text("#state-tree .leaf", f"tint0, 1, 0, 1{green - 2}")

    def test_an_address_names_a_place_and_keys_reach_everything(self):
        server, browser = self.serve(), self.browser
        shows = self.calls("glDrawArrays", 2)[-1]
        browser.resize(800, 600)
        browser.open(f"{server.url}#call={shows}&texture=1&channels=G&range=0,0.8&panel=images")
        self.at_call(shows)
        self.assertIn(MARKUP, browser.texts("#image-list [aria-current=true]")[0])
        self.assertGreater(self.count_on_canvas("reference", 128, 128, 128) +
                           self.count_on_canvas("reference", 127, 127, 127), 10000)
        self.assertEqual(browser.value("document.documentElement.scrollWidth"), 800)
        browser.press("i", "ArrowLeft", "ArrowDown", "Enter")
        browser.wait_for_text("#history h2", "15, 15 of texture 1")
        self.assertIn("at=15,15", browser.value("location.hash"))

        browser.wait_for_text("#findings article", "glLineWidth")
        browser.press("f")
        self.at_call(*self.calls("glLineWidth", 1))
        browser.press("/", *"clearcolor", "Enter")
        self.at_call(*self.calls("glClearColor", 2))
        browser.wait_for_text("#calls [aria-selected=true] mark", "ClearColor")
        browser.value("history.back()")
        self.at_call(*self.calls("glLineWidth", 1))

    def test_a_divergence_leads_to_both_images(self):
        server = self.serve("--driver", FAULTY, env={"CHANGE": "clear_color"})
        browser = self.browser
        browser.open(f"{server.url}#list=findings")
        browser.wait_for_text("#findings .faint", "exact")
        browser.click("#findings article:has(.divergence) a")
        self.at_call(*self.calls("glClear(", 0))
        self.assertIn("1,024 pixels not the same", browser.texts("#driver figcaption")[0])
        self.assertRegex(browser.texts("#readout")[0], "reference .*driver ")
        browser.press("d")
        self.assertGreater(self.count_on_canvas("driver", 255, 40, 60), 10000)
        self.assertEqual(self.count_on_canvas("driver", 150, 150, 150), 0)

        # Before the clear, nothing has defined the texture.
        browser.press("2", "ArrowUp")
        self.at_call(*self.calls("glClearColor", 0))
        self.assertIn("1,024 undefined pixels", browser.texts("#driver figcaption")[0])
        self.assertGreater(self.count_on_canvas("driver", 150, 150, 150), 1000)

    def test_a_long_list_has_only_the_rows_in_sight(self):
        server, browser = self.serve(scene="endless_frame"), self.browser
        browser.open(f"{server.url}#call=10&list=calls")
        browser.wait_for_text("#totals", "200,0")
        self.at_call(10)
        browser.value("document.querySelector('#calls').scrollTop = 1e9")
        browser.wait_for_text("#calls .row", "glScissor(199999, ")
        self.assertLess(len(browser.texts("#calls .row")), 40)
        browser.press("2", "Home", "/", *"glClear(", "Enter")
        self.at_call(*self.calls("glClear(", 0))
        self.assertGreater(self.count_on_canvas("reference", 255, 255, 0), 10000)
