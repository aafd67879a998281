"""A plain ZeroMQ client of a bus. It asks to arm at the first line of input, and exits at the second.

    late_arm.py HOST PORT KEY BUS_KEY
"""

import struct
import sys

import zmq.auth
from bus_peer import Peer

host, port, key, bus_key = sys.argv[1:]
keys = zmq.auth.load_certificate(key), zmq.auth.load_certificate(bus_key)[0]
peer = Peer(f"tcp://{host}:{port}", f"tcp://{host}:{int(port) + 1}", *keys)
while not peer.hears_itself(b"before"):
    peer.subscriber.poll()
while (message := peer.subscriber.recv_multipart())[0] != b"clock":
    pass
(now_s,) = struct.unpack("<xd", message[1])
print("joined", flush=True)

input()
# Request {id: 99, mode: MODE_AUTONOMOUS, expiry_s}
peer.publisher.send_multipart([b"request", b"\x08\x63\x18\x01\x29" + struct.pack("<d", now_s + 2)])
print("sent", flush=True)
input()
