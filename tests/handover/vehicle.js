// The virtual vehicle of vda-5050-lib, and a broker on loopback, until standard input closes.
// Usage: vehicle.js X Y THETA [NODE_ID at which its order is cancelled]
// Prints the broker's port, and at its end the nodes that it reached and its errors, as JSON.
import { once } from "node:events";
import { createServer } from "node:net";
import Aedes from "aedes";
import vda from "vda-5050-lib";

const [x, y, theta] = process.argv.slice(2, 5).map(Number);
let cancelAt = process.argv[5];
const id = { manufacturer: "acme", serialNumber: "7" };
const reached = [];
const errors = new Set();

const broker = new Aedes();
const server = createServer({ noDelay: true }, broker.handle).listen(0, "127.0.0.1");
await once(server, "listening");

function cancel() {
  cancelAt = undefined;
  const action = { actionId: "stop", actionType: "cancelOrder", blockingType: "HARD" };
  const header = { ...id, headerId: 0, timestamp: new Date(), version: "2.0.0" };
  const payload = JSON.stringify({ ...header, instantActions: [action] });
  broker.publish({ topic: "uagv/v2/acme/7/instantActions", payload }, () => {});
}

class Vehicle extends vda.AgvController {
  onStateChanged(changes) {
    if (changes.lastNodeId && changes.lastNodeId !== reached.at(-1))
      reached.push(changes.lastNodeId);
    for (const error of changes.errors ?? []) errors.add(error.errorDescription);
    if (cancelAt && changes.lastNodeId === cancelAt) cancel();
  }
}

const { port } = server.address();
const vehicle = new Vehicle(
  id,
  {
    interfaceName: "uagv",
    vdaVersion: "2.0.0",
    transport: { brokerUrl: `mqtt://127.0.0.1:${port}` },
  },
  { agvAdapterType: vda.VirtualAgvAdapter, publishStateInterval: 50 },
  {
    initialPosition: { mapId: "hall", x, y, theta, lastNodeId: "" },
    // Its own tolerance is next to none, so that the order's has to let it start.
    agvNormalDeviationXyTolerance: 0.01,
    tickRate: 500,
    timeLapse: 5000,
  },
);
await vehicle.start();
console.log(port);
await once(process.stdin.resume(), "end");
process.stdout.write(JSON.stringify({ reached, errors: [...errors] }), () => process.exit());
