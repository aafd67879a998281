// A Rover on node-mavlink, on the loopback interface. It prints its port, and then what it hears.
//   tcp|udp|udp-to:PORT  obedient|refusing|switched
import dgram from "node:dgram";
import net from "node:net";
import { PassThrough } from "node:stream";
import mavlink from "node-mavlink";
import { listen, make } from "./mavlink_codec.js";

const [[transport, port], temper] = [process.argv[2].split(":"), process.argv[3]];
const [MANUAL, GUIDED] = [0, 15];
const YAW = Math.PI / 6;
const protocol = new mavlink.MavLinkProtocolV2(1, 1);
const rover = { mode: MANUAL, armed: false, speed: 0, yawRate: 0, sequence: 0 };
const timers = {};
let write = () => {};

const send = (name, fields) => write(protocol.serialize(make(name, fields), rover.sequence++ % 256));
const bootMs = () => Math.round(performance.now());
const streams = {
  0: () =>
    send("HEARTBEAT", {
      type: 10,
      autopilot: 3,
      base_mode: rover.armed ? 129 : 1,
      custom_mode: rover.mode,
      system_status: 4,
    }),
  24: () => send("GPS_RAW_INT", { fix_type: 6 }),
  30: () =>
    send("ATTITUDE", {
      time_boot_ms: bootMs(),
      roll: 0.25,
      pitch: 0.125,
      yaw: YAW,
      yawspeed: rover.yawRate,
    }),
  33: () =>
    send("GLOBAL_POSITION_INT", {
      time_boot_ms: bootMs(),
      lat: -353632620,
      lon: 1491652370,
      vx: Math.round(100 * rover.speed * Math.cos(YAW)),
      vy: Math.round(100 * rover.speed * Math.sin(YAW)),
      hdg: 3000,
    }),
};

// Returns the result to acknowledge with, or nothing to lose the command.
function obey({ command, param1, param2, confirmation }) {
  if (command === 511) {
    clearInterval(timers[param1]);
    timers[param1] = setInterval(streams[param1], param2 / 1000);
  } else if (command === 176) {
    rover.mode = param2;
  } else if (command === 400 && confirmation === 0) {
    return undefined;
  } else if (command === 400 && temper === "refusing") {
    setImmediate(() => send("STATUSTEXT", { severity: 2, text: "PreArm: Compass not calibrated" }));
    return 4;
  } else if (command === 400) {
    rover.armed = param1 === 1;
  }
  return 0;
}

function hear(name, fields, { header }) {
  console.log(JSON.stringify([name, fields]));
  if (fields.target_system !== 1 || fields.target_component !== 1) return;
  if (name === "COMMAND_LONG") {
    const result = obey(fields);
    const targets = { target_system: header.sysid, target_component: header.compid };
    if (result !== undefined) send("COMMAND_ACK", { command: fields.command, result, ...targets });
  } else if (name === "PARAM_REQUEST_READ") {
    if (fields.param_id === "MOT_SPD_SCA_BASE") send("PARAM_VALUE", { ...fields, param_index: 7, param_value: 1 });
  } else if (rover.mode === GUIDED && rover.armed) {
    if (fields.type_mask !== 1511 || fields.coordinate_frame !== 8) return;
    Object.assign(rover, { speed: fields.vx, yawRate: fields.yaw_rate });
    if (temper === "switched" && rover.speed < 0) Object.assign(rover, { mode: MANUAL, speed: 0 });
  }
}

if (transport === "tcp") {
  const server = net.createServer((socket) => {
    write = (bytes) => socket.write(bytes);
    listen(socket.on("error", () => {}).setNoDelay(), hear);
  });
  server.listen(0, "127.0.0.1", () => console.log(server.address().port));
} else {
  const socket = dgram.createSocket("udp4");
  const input = new PassThrough();
  const answer = (to) => (write = (bytes) => socket.send(bytes, to, "127.0.0.1"));
  if (port) answer(Number(port));
  socket.on("message", (bytes, sender) => {
    answer(sender.port);
    input.write(bytes);
  });
  socket.bind(0, "127.0.0.1", () => console.log(socket.address().port));
  listen(input, hear);
}
timers[0] = setInterval(streams[0], 1000);
setInterval(() => send("SYS_STATUS", { voltage_battery: 0xfdfe }), 100);
