"""Threads compute in Python, or one does beside threads that wait: `gil.py [idle]`."""
import os
import sys
import threading
import time


def count():
    while True:
        sum(i * i for i in range(1000))


is_idle = len(sys.argv) > 1
for body in [count] + 2 * [threading.Event().wait if is_idle else count]:
    threading.Thread(target=body).start()
time.sleep(0.5)
os._exit(0)
