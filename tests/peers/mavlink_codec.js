// Encodes or decodes MAVLink with node-mavlink, from standard input to standard output.
//   write 1|2|signed   JSON lines of [message name, fields] to bytes, from system 7, component 9
//   read               bytes to such lines
import { readFileSync } from "node:fs";
import mavlink from "node-mavlink";

const { common, minimal, standard } = mavlink;
export const registry = { ...minimal.REGISTRY, ...standard?.REGISTRY, ...common.REGISTRY };

export function make(name, fields) {
  const Kind = Object.values(registry).find((kind) => kind.MSG_NAME === name);
  const message = new Kind();
  for (const field of Kind.FIELDS) {
    const value = fields[field.source] ?? (field.type === "char[]" ? "" : 0);
    message[field.name] = field.type === "uint64_t" ? BigInt(value) : value;
  }
  return message;
}

// Calls `hear` with each message's name, its fields as the standard names them, and its packet.
export function listen(stream, hear) {
  mavlink.createMavLinkStream(stream).on("data", (packet) => {
    const Kind = registry[packet.header.msgid];
    const message = packet.protocol.data(packet.payload, Kind);
    const plain = (value) => (typeof value === "bigint" ? Number(value) : value);
    const fields = Kind.FIELDS.map((field) => [field.source, plain(message[field.name])]);
    hear(Kind.MSG_NAME, Object.fromEntries(fields), packet);
  });
}

const [job, version] = process.argv.slice(2);
if (job === "read") {
  listen(process.stdin, (name, fields, { header }) =>
    console.log(JSON.stringify([name, fields, header.sysid, header.compid, header.seq])),
  );
} else if (job === "write") {
  const signed = version === "signed";
  const protocol =
    version === "1"
      ? new mavlink.MavLinkProtocolV1(7, 9)
      : new mavlink.MavLinkProtocolV2(7, 9, signed ? 1 : 0);
  for (const [sequence, line] of readFileSync(0, "utf8").trim().split("\n").entries()) {
    const bytes = protocol.serialize(make(...JSON.parse(line)), sequence);
    process.stdout.write(signed ? protocol.sign(bytes, 1, Buffer.alloc(32, 1)) : bytes);
  }
}
