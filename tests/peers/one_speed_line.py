"""A serial line whose far end hears one speed only: one_speed_line.py OURS THEIRS BAUD.

It makes the two ports and prints `ready`. Bytes from OURS get through only while that port is set to BAUD,
which a plain pair of pseudo-terminals does not care about. For each line on its stdin it prints the speed of OURS.
"""

import fcntl
import os
import select
import struct
import sys
import tty

# The request that reads a port's settings with the speed as a number, and the size of what it gives.
TCGETS2 = 0x802C542A
SETTINGS_SIZE = 44


def port(link):
    near, far = os.openpty()
    tty.setraw(far)
    os.symlink(os.ttyname(far), link)
    return near


def speed_of(near):
    settings = fcntl.ioctl(near, TCGETS2, bytes(SETTINGS_SIZE))
    return struct.unpack_from("I", settings, SETTINGS_SIZE - 4)[0]


ours = port(sys.argv[1])
theirs = port(sys.argv[2])
print("ready", flush=True)
while True:
    readable, _, _ = select.select([ours, theirs, sys.stdin], [], [])
    if ours in readable:
        question = os.read(ours, 1024)
        if speed_of(ours) == int(sys.argv[3]):
            os.write(theirs, question)
    if theirs in readable:
        os.write(ours, os.read(theirs, 1024))
    if sys.stdin in readable:
        if not sys.stdin.readline():
            break
        print(speed_of(ours), flush=True)
