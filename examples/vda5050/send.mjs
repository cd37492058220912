#!/usr/bin/env node
// Sends a job's route to a VDA 5050 vehicle, update by update, and waits until it is driven.
//
//     send.mjs BROKER_URL TOPIC JOB_ID [NAME=VALUE...]
//     send.mjs mqtt://127.0.0.1 uagv/v2/acme/7 "$JOB" version=2.0.0 max_nodes=50
//
// With `resume` for JOB_ID, it plans and sends what is left of the vehicle's last order.
// NAME=VALUE are the export's parameters. A plan of several routes needs route=N. Needs npm's
// `mqtt`. OARP_URL names the service, and OARP_KEY holds a key if it needs one.
import { EventEmitter, once } from "node:events";
import mqtt from "mqtt";

const SERVICE = process.env.OARP_URL ?? "http://127.0.0.1:8080";
const [brokerUrl, topic, jobId, ...parameters] = process.argv.slice(2);
const vehicle = new EventEmitter();
let state;

async function call(route, body, headers = {}) {
  if (process.env.OARP_KEY) headers.Authorization = `Bearer ${process.env.OARP_KEY}`;
  const method = body ? "POST" : "GET";
  const response = await fetch(SERVICE + route, { method, headers, body: JSON.stringify(body) });
  const answer = await response.json();
  if (!response.ok) throw new Error(answer.detail);
  return [answer, response.headers];
}

async function until(isMet) {
  while (!state || !isMet()) await once(vehicle, "state");
}

// An order's id is JOB-r0, and a node's r0-w12 or r0-w12.3: route 0, past waypoint 12.
async function planTheRest() {
  const [, earlierId, route] = state.orderId.match(/^(.+)-r(\d+)$/) ?? [];
  const [, waypoint] = state.lastNodeId.match(/^r\d+-w(\d+)/) ?? [];
  if (!earlierId || !waypoint) throw new Error("The vehicle's last order is not one of oarp's.");
  const [{ request }] = await call(`/v1/jobs/${earlierId}`);
  const { x, y, theta } = state.agvPosition;
  const resume = { job_id: earlierId, progress: [{ route: +route, waypoint: +waypoint }] };
  // The service works out what is left of the charge that the earlier job began with.
  const robot = { ...request.robot, battery_left: null };
  let [job] = await call("/v1/jobs", { ...request, robot, start: { x, y, yaw: theta }, resume });
  while (!job.finished_at)
    [job] = await call(`/v1/jobs/${job.id}`, undefined, { Prefer: "wait=30" });
  if (job.state !== "succeeded") throw new Error(job.error?.detail ?? "The job was cancelled.");
  return job.id;
}

// Returns when the vehicle has taken the update, and has at most so many nodes left to drive.
async function send(broker, order, nodesLeft) {
  const known = new Set(state.errors.map((error) => JSON.stringify(error)));
  broker.publish(`${topic}/order`, JSON.stringify({ ...order, timestamp: new Date() }));
  await until(() => {
    const error = state.errors.find((each) => !known.has(JSON.stringify(each)));
    if (error) throw new Error(`${error.errorType}: ${error.errorDescription}`);
    if (state.orderId !== order.orderId || state.orderUpdateId !== order.orderUpdateId)
      return false;
    if (!state.nodeStates.length && state.lastNodeId !== order.nodes.at(-1).nodeId)
      throw new Error(`The order was cancelled after ${state.lastNodeId}.`);
    return state.nodeStates.length <= nodesLeft;
  });
}

async function drive(broker) {
  await until(() => true);
  const id = jobId === "resume" ? await planTheRest() : jobId;
  const [manufacturer, serial_number] = topic.split("/").slice(-2);
  const query = new URLSearchParams({ format: "vda5050", manufacturer, serial_number });
  query.set("map_name", state.agvPosition.mapId);
  for (const parameter of parameters) query.set(...parameter.split("="));
  for (let part = 0, parts = 1; part < parts; part++) {
    const [order, headers] = await call(`/v1/jobs/${id}/plan?${query}&part=${part}`);
    parts = +headers.get("Oarp-Parts");
    // The next update goes out half way, so that the vehicle need not stop for it.
    await send(broker, order, part + 1 < parts ? order.nodes.length / 2 : 0);
  }
  console.log(`Job ${id} is driven, to ${state.lastNodeId}.`);
}

if (!jobId) {
  console.error("Usage: send.mjs BROKER_URL TOPIC JOB_ID|resume [NAME=VALUE...]");
  process.exit(2);
}
const broker = mqtt.connect(brokerUrl).subscribe(`${topic}/state`);
broker.on("error", (error) => console.error(`${brokerUrl}: ${error.message}`));
broker.on("message", (_, message) => {
  state = JSON.parse(message);
  vehicle.emit("state");
});
try {
  await drive(broker);
} catch (error) {
  console.error(error.message);
  process.exitCode = 1;
}
broker.end();
