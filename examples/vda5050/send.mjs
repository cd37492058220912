#!/usr/bin/env node
// Sends a job's routes to VDA 5050 vehicles, trip by trip, and waits until they are driven. Nodes
// are released only as their `after` is met, so the vehicles keep apart however late any runs.
//
//     send.mjs BROKER_URL TOPIC[,TOPIC...] JOB_ID [NAME=VALUE...]
//     send.mjs mqtt://127.0.0.1 uagv/v2/acme/7,uagv/v2/acme/8 "$JOB" version=2.0.0 max_nodes=50
//
// There is a topic for each robot, in the order of the job's fleet. With `resume` for JOB_ID, it
// plans and sends what is left of the vehicles' last orders. NAME=VALUE are the export's parameters.
// Needs npm's `mqtt`. OARP_URL names the service, and OARP_KEY holds a key if it needs one.
import { EventEmitter, once } from "node:events";
import { setTimeout } from "node:timers/promises";
import mqtt from "mqtt";

const SERVICE = process.env.OARP_URL ?? "http://127.0.0.1:8080";
const INTEGERS = ["headerId", "orderUpdateId", "sequenceId", "degree"];
const [brokerUrl, topics, jobId, ...parameters] = process.argv.slice(2);
if (!jobId) {
  console.error("Usage: send.mjs BROKER_URL TOPIC[,TOPIC...] JOB_ID|resume [NAME=VALUE...]");
  process.exit(2);
}
const settings = Object.fromEntries(parameters.map((parameter) => parameter.split("=")));
const { max_nodes: maxNodes = Infinity, route: onlyRoute, ...exportSettings } = settings;
const vehicles = topics.split(",").map((topic) => ({ topic, state: undefined, headerId: 0 }));
const reached = []; // for each route, the last waypoint that its vehicle has reached
const changes = new EventEmitter().setMaxListeners(0);

async function call(route, body, headers = {}) {
  if (process.env.OARP_KEY) headers.Authorization = `Bearer ${process.env.OARP_KEY}`;
  const method = body ? "POST" : "GET";
  const response = await fetch(SERVICE + route, { method, headers, body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return answer;
}

// JSON.stringify would write 0.0 as 0, and some vehicles refuse an integer where a float belongs.
function toJson(value, name) {
  if (Number.isInteger(value) && !INTEGERS.includes(name)) return value.toFixed(1);
  if (Array.isArray(value)) return `[${value.map((each) => toJson(each))}]`;
  if (typeof value !== "object") return JSON.stringify(value);
  return `{${Object.entries(value).map(([key, each]) => `"${key}":${toJson(each, key)}`)}}`;
}

// Version 3 renamed it.
const positionOf = (state) => state.mobileRobotPosition ?? state.agvPosition;

async function until(isMet) {
  while (!isMet()) await once(changes, "change");
}

function noteReached(route, waypoint) {
  if (reached[route] >= waypoint) return;
  reached[route] = waypoint;
  queueMicrotask(() => changes.emit("change"));
}

function mayLeave({ after = [] }) {
  return after.every(({ route, waypoint }) => reached[route] >= waypoint);
}

// An order's id is JOB-r0, and a node's r0-w12 or r0-w12.3: route 0, past waypoint 12.
const waypointOf = (nodeId) => +nodeId.match(/^r\d+-w(\d+)/)?.[1];

async function planTheRest() {
  const [, earlierId] = vehicles[0].state.orderId.match(/^(.+)-r\d+$/) ?? [];
  const progress = vehicles.map(({ topic, state }) => {
    const [, id, route] = state.orderId.match(/^(.+)-r(\d+)$/) ?? [];
    if (!id || id !== earlierId || !state.lastNodeId.startsWith(`r${route}-w`))
      throw new Error(`The last order of ${topic} is not of the job that is to be resumed.`);
    return { route: +route, waypoint: waypointOf(state.lastNodeId) };
  });
  const { request } = await call(`/v1/jobs/${earlierId}`);
  if ((request.fleet?.length ?? 1) !== vehicles.length)
    throw new Error("Give a topic for each robot of the job.");
  const starts = vehicles
    .map(({ state }) => positionOf(state))
    .map(({ x, y, theta }) => ({ x, y, yaw: theta }));
  // The service works out what is left of the charge and the water that the job began with.
  const unknown = { battery_left: null, tank_left: null };
  let job = await call("/v1/jobs", {
    ...request,
    robot: { ...request.robot, ...unknown },
    start: starts[0],
    fleet: request.fleet?.map((robot, index) => ({ ...robot, ...unknown, start: starts[index] })),
    deadline: null, // it counted from the start of the earlier job
    resume: { job_id: earlierId, progress },
  });
  while (!job.finished_at) job = await call(`/v1/jobs/${job.id}`, undefined, { Prefer: "wait=30" });
  if (job.state !== "succeeded") throw new Error(job.error?.detail ?? "The job was cancelled.");
  return job.id;
}

// One route's order, which a vehicle gets in updates. Nodes are counted from 0.
class Trip {
  updateId = -1;
  passed = -1; // the last node that the vehicle has reached
  released = 0; // the last node of the base
  sent = 0; // the last node of the horizon

  constructor(vehicle, route, waypoints, order) {
    Object.assign(this, { vehicle, route, waypoints, order });
    this.knownErrors = new Set(vehicle.state.errors.map((error) => JSON.stringify(error)));
  }

  // The furthest node to which the vehicle may drive now.
  limit() {
    const { nodes } = this.order;
    const last = Math.min(this.released + (maxNodes - 1), nodes.length - 1);
    let node = this.released;
    while (node < last && mayLeave(this.waypoints[waypointOf(nodes[node].nodeId)])) node++;
    return node;
  }

  // An update starts on the last node of the base.
  send() {
    const { order, vehicle } = this;
    const first = this.released;
    this.released = this.limit();
    this.sent = Math.min(first + (maxNodes - 1), order.nodes.length - 1);
    const mark = (item) => ({ ...item, released: item.sequenceId <= 2 * this.released });
    const update = {
      ...order,
      headerId: vehicle.headerId++,
      timestamp: new Date().toISOString(),
      orderUpdateId: ++this.updateId,
      nodes: order.nodes.slice(first, this.sent + 1).map(mark),
      edges: order.edges.slice(first, this.sent).map(mark),
    };
    broker.publish(`${vehicle.topic}/order`, toJson(update));
  }

  // Reads the vehicle's state, and says whether it has taken the last update.
  follow() {
    const { state, topic } = this.vehicle;
    const error = state.errors.find((each) => !this.knownErrors.has(JSON.stringify(each)));
    if (error) throw new Error(`${topic}: ${error.errorType}: ${error.errorDescription}`);
    if (state.orderId !== this.order.orderId || state.orderUpdateId !== this.updateId) return false;
    if (!state.nodeStates.length && state.lastNodeId !== this.order.nodes[this.sent].nodeId)
      throw new Error(`${topic}: The order was cancelled after ${state.lastNodeId}.`);
    // `lastNodeId` may still be that of an earlier job, so go by the nodes that are left.
    this.passed = state.nodeStates.length ? state.nodeStates[0].sequenceId / 2 - 1 : this.sent;
    if (this.passed >= 0) noteReached(this.route, waypointOf(this.order.nodes[this.passed].nodeId));
    return true;
  }

  async drive() {
    const last = this.order.nodes.length - 1;
    this.send();
    while (this.released < last) {
      // A full update goes out half way, so that the vehicle need not stop for the next.
      const hasRoom = () => this.released - this.passed <= maxNodes / 2;
      await until(() => this.follow() && hasRoom() && this.limit() > this.released);
      this.send();
    }
    await until(() => this.follow() && this.passed === last && mayLeave(this.waypoints.at(-1)));
  }
}

async function driveShift(vehicle, id, routes) {
  const [manufacturer, serial_number] = vehicle.topic.split("/").slice(-2);
  const map_name = positionOf(vehicle.state).mapId;
  const query = { format: "vda5050", manufacturer, serial_number, map_name, ...exportSettings };
  let docked;
  for (const { route, waypoints } of routes) {
    // Between two trips it stays at its dock as long as planned, to charge and to refill.
    if (docked !== undefined) await setTimeout(1000 * (waypoints[0].clock - docked) || 0);
    const order = await call(`/v1/jobs/${id}/plan?${new URLSearchParams({ ...query, route })}`);
    await new Trip(vehicle, route, waypoints, order).drive();
    docked = waypoints.at(-1).clock;
  }
}

// The routes of each vehicle.
function shiftsOf(plan) {
  const routes = plan.routes.map((each, route) => ({ ...each, route }));
  if (onlyRoute !== undefined) {
    if (!routes[onlyRoute]) throw new Error(`The plan has no route ${onlyRoute}.`);
    if (routes[onlyRoute].waypoints.some(({ after }) => after))
      throw new Error("That route waits for other robots. Give all topics, and no route.");
    return [[routes[onlyRoute]]];
  }
  const robots = [...new Set(routes.map(({ robot }) => robot))];
  return robots.map((robot) => routes.filter((route) => route.robot === robot));
}

async function drive() {
  if (!(maxNodes >= 2)) throw new Error("max_nodes must be 2 or more.");
  await until(() => vehicles.every(({ state }) => state));
  const id = jobId === "resume" ? await planTheRest() : jobId;
  const shifts = shiftsOf(await call(`/v1/jobs/${id}/plan`));
  if (shifts.length !== vehicles.length)
    throw new Error(`Give a topic for each robot, ${shifts.length} in all.`);
  await Promise.all(vehicles.map((vehicle, index) => driveShift(vehicle, id, shifts[index])));
  console.log(
    `Job ${id} is driven, to ${vehicles.map(({ state }) => state.lastNodeId).join(", ")}.`,
  );
}

const broker = mqtt.connect(brokerUrl).subscribe(vehicles.map(({ topic }) => `${topic}/state`));
broker.on("error", (error) => console.error(`${brokerUrl}: ${error.message}`));
broker.on("message", (name, message) => {
  vehicles.find(({ topic }) => `${topic}/state` === name).state = JSON.parse(message);
  changes.emit("change");
});
try {
  await drive();
  broker.end();
} catch (error) {
  // The other vehicles stop at the ends of their bases, and so still keep apart.
  console.error(error.message);
  process.exit(1);
}
