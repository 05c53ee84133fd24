"""Real touches. Each carries its own time stamp, so a slow machine cannot stretch the gaps."""

import time


class Hand:
    def __init__(self, tablet):
        self.tablet, self.page = tablet, tablet.page
        self.devtools = self.page.context.new_cdp_session(self.page)
        self.at = time.time()

    def aim(self, name):
        """Waits until a touch counts, and returns the middle of the button."""
        self.tablet.button(name).wait_for()
        self.tablet.settle()
        box = self.tablet.button(name).bounding_box()
        self.at = time.time()
        return {"x": box["x"] + box["width"] / 2, "y": box["y"] + box["height"] / 2, "id": 1}

    def send(self, kind, points, after=0):
        self.at += after / 1000
        time.sleep(max(0, self.at - time.time()))
        event = {"type": f"touch{kind}", "touchPoints": points, "timestamp": self.at}
        self.devtools.send("Input.dispatchTouchEvent", event)

    def tap(self, point, after=0, held=50, slide=(0, 0), resting=()):
        """`after` is counted from the last lifting."""
        self.send("Start", [*resting, point], after)
        for part in (0.25, 0.5, 0.75, 1) if any(slide) else ():
            moved = {"x": point["x"] + slide[0] * part, "y": point["y"] + slide[1] * part}
            self.send("Move", [*resting, point | moved], 20)
        self.send("End", [point] if resting else [], held)

    def bounce(self, point, gap=100):
        self.tap(point)
        self.tap(point, after=gap)
        self.tablet.settle()
