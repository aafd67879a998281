// Publishers and subscribers on Fast DDS, by way of the relay.
import { spawn } from "node:child_process";

import { codecOf } from "./messages.js";

export class FastDds {
  #endpoints = [];
  #relay;

  // Returns a function that publishes a message on the topic.
  advertise(topic, type, delivery) {
    const number = this.#endpoints.push({ role: "pub", topic, type, delivery }) - 1;
    const { encode } = codecOf(type);
    return (message) => {
      const bytes = encode(message);
      this.#relay.stdin.write(new Uint8Array(new Uint32Array([number, bytes.length]).buffer));
      this.#relay.stdin.write(bytes);
    };
  }

  // `take` gets the message, and whether the serializer makes the same bytes of it again.
  subscribe(topic, type, delivery, take) {
    this.#endpoints.push({ role: "sub", topic, type, delivery, take, ...codecOf(type) });
  }

  start(relay, domain, reach) {
    const words = this.#endpoints.flatMap(({ role, topic, type, delivery }) => [
      role,
      `rt${topic}`,
      `${type.replace("/", "::msg::dds_::")}_`,
      delivery,
    ]);
    this.#relay = spawn(relay, [domain, reach, ...words], { stdio: ["pipe", "pipe", "inherit"] });
    this.#relay.on("exit", (status) => process.exit(status ?? 1));
    let unread = Buffer.alloc(0);
    this.#relay.stdout.on("data", (bytes) => {
      unread = Buffer.concat([unread, bytes]);
      for (let end; unread.length >= 8 && unread.length >= (end = 8 + unread.readUInt32LE(4)); unread = unread.subarray(end)) {
        const { take, encode, decode } = this.#endpoints[unread.readUInt32LE(0)];
        const heard = new Uint8Array(unread.subarray(8, end));
        const message = decode(heard);
        const again = encode(message);
        // DDS pads a message to a multiple of four bytes.
        take(message, heard.length - again.length < 4 && Buffer.compare(heard.subarray(0, again.length), again) === 0);
      }
    });
  }

  stop() {
    this.#relay.stdin.end();
  }
}
