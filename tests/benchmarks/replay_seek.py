"""Times seeks in a replay of a recording, as it was recorded.

    replay_seek.py RUN

A seek has landed when the dashboard has given the state, the scan and the local map of that time.
"""

import json
import random
import re
import signal
import statistics
import subprocess
import sys
import tempfile
import time
import urllib.request
from pathlib import Path

SCREEWAY = Path(__file__).resolve().parents[2] / "build" / "bin" / "screeway"
SEEKS = 40


def measure(link):
    address, token = link.split("#")
    opener = urllib.request.build_opener(urllib.request.ProxyHandler({}))

    def ask(route, **question):
        body, headers = json.dumps(question).encode(), {"Authorization": f"Bearer {token}"}
        return json.load(opener.open(urllib.request.Request(f"{address}api/{route}", body, headers)))

    while not (playback := ask("state").get("playback", {})).get("length_known"):
        ask("playback_request", paused=True)
        time.sleep(0.05)
    seconds = []
    for place in random.Random(1).sample(range(1, int(playback["length_s"])), SEEKS):
        began = time.monotonic()
        ask("playback_request", seek_s=place)
        while abs(ask("state").get("pose", {}).get("time_s", 0) - place) > 0.05:
            time.sleep(0.01)
        assert ask("scan")["pixels"] and ask("local_map")["pixels"]
        seconds.append(time.monotonic() - began)
    print(f"{SEEKS} seeks in {playback['length_s']:.0f} s", end=": ")
    print(f"median {statistics.median(seconds):.2f} s, longest {max(seconds):.2f} s")


def main():
    with tempfile.TemporaryDirectory() as out:
        began = time.monotonic()
        command = [SCREEWAY, "replay", sys.argv[1], "--stay", "--out", out]
        with subprocess.Popen(command, stderr=subprocess.PIPE, text=True) as replay:
            link = next(found[0] for line in replay.stderr if (found := re.search(r"http://\S+", line)))
            print(f"The link came after {time.monotonic() - began:.1f} s")
            try:
                measure(link)
            finally:
                replay.send_signal(signal.SIGINT)
                replay.communicate()


if __name__ == "__main__":
    main()
