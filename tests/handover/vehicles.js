// Virtual vehicles of vda-5050-lib, and a broker on loopback, until standard input closes.
// Usage: vehicles.js '[{"x", "y", "theta", "timeLapse", "cancelAt"}, ...]'
// Their serial numbers count from 7. `cancelAt` is a node at which all orders are cancelled.
// Prints the broker's port, and at its end, as JSON: the nodes that each reached and its errors,
// every move of any vehicle in order, and the text of every order.
import { once } from "node:events";
import { createServer } from "node:net";
import Aedes from "aedes";
import vda from "vda-5050-lib";

const fleet = JSON.parse(process.argv[2]);
const ids = fleet.map((_, index) => ({ manufacturer: "acme", serialNumber: `${7 + index}` }));
const seen = fleet.map(() => ({ reached: [], errors: [] }));
const moves = [];
const orders = [];

const broker = new Aedes();
broker.on("publish", ({ topic, payload }) => topic.endsWith("/order") && orders.push(`${payload}`));
const server = createServer({ noDelay: true }, broker.handle).listen(0, "127.0.0.1");
await once(server, "listening");
const { port } = server.address();

function cancel(id) {
  const action = { actionId: "stop", actionType: "cancelOrder", blockingType: "HARD" };
  const header = { ...id, headerId: 0, timestamp: new Date(), version: "2.0.0" };
  const payload = JSON.stringify({ ...header, instantActions: [action] });
  broker.publish({ topic: `uagv/v2/acme/${id.serialNumber}/instantActions`, payload }, () => {});
}

function vehicleOf({ x, y, theta, timeLapse, cancelAt }, index) {
  const { reached, errors } = seen[index];

  class Vehicle extends vda.AgvController {
    onStateChanged({ lastNodeId, agvPosition, errors: now = [] }) {
      if (agvPosition) moves.push([index, agvPosition.x, agvPosition.y]);
      if (lastNodeId && lastNodeId !== reached.at(-1)) reached.push(lastNodeId);
      for (const { errorDescription } of now)
        if (!errors.includes(errorDescription)) errors.push(errorDescription);
      if (!cancelAt || lastNodeId !== cancelAt) return;
      cancelAt = undefined;
      ids.forEach(cancel);
    }
  }

  return new Vehicle(
    ids[index],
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
      timeLapse,
    },
  );
}

await Promise.all(fleet.map(vehicleOf).map((vehicle) => vehicle.start()));
console.log(port);
await once(process.stdin.resume(), "end");
process.stdout.write(JSON.stringify({ seen, moves, orders }), () => process.exit());
