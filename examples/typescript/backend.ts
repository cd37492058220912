// A backend in small: it sets a site up, plans a night's work, and finishes what the robot left.
// docs/api.md says how to build it. OARP_URL names the service, and OARP_KEY holds any key.
import { randomUUID } from "node:crypto";
import { readFile, writeFile } from "node:fs/promises";
import createClient from "openapi-fetch";
import type { components, paths } from "./oarp.js";

type Schemas = components["schemas"];

const { OARP_URL = "http://127.0.0.1:8080", OARP_KEY } = process.env;
const oarp = createClient<paths>({
  baseUrl: OARP_URL,
  headers: OARP_KEY ? { Authorization: `Bearer ${OARP_KEY}` } : {},
});

async function answer<Data>(call: Promise<{ data?: Data; error?: Schemas["Problem"] }>) {
  const { data, error } = await call;
  if (data === undefined) throw new Error(`${error?.code}: ${error?.detail}`);
  return data;
}

const withId = ({ id }: { id: string }) => ({ params: { path: { id } } });

async function setUp(file: string) {
  const body = await readFile(file, "utf8");
  const map = await answer(oarp.POST("/v1/maps", { body, bodySerializer: (text) => text }));
  const { zones } = await answer(oarp.GET("/v1/maps/{id}/rooms", withId(map)));
  const request: Schemas["JobRequest"] = {
    robot: { tool_width: 0.8, turning: "rolling" },
    dock: { x: 1, y: 11.7 },
    // prettier-ignore
    keep_out: { type: "Polygon", coordinates: [[[3, 2], [6, 2], [6, 4], [3, 4], [3, 2]]] },
    effort: "fast",
  };
  return answer(
    oarp.POST("/v1/sites", { body: { name: "Clinic", map_id: map.id, zones, request } }),
  );
}

async function plan(body: Schemas["JobRequest"]) {
  // With this header, sending the request again after a lost answer makes no second job.
  const header = { "Idempotency-Key": randomUUID() };
  let job = await answer(oarp.POST("/v1/jobs", { body, params: { header } }));
  while (job.state === "queued" || job.state === "running") {
    const params = { path: { id: job.id }, header: { Prefer: "wait=30" } };
    job = await answer(oarp.GET("/v1/jobs/{id}", { params }));
  }
  if (job.state !== "succeeded") throw new Error(job.error?.detail ?? "The job was cancelled.");
  // The same route gives the exports, so the answer's type is one of several.
  const made = await answer(oarp.GET("/v1/jobs/{id}/plan", withId(job)));
  if (typeof made === "string" || !("routes" in made)) throw new Error("That is no plan.");
  for (const warning of made.warnings) console.warn(`${warning.code}: ${warning.detail}`);
  return { id: job.id, ...made };
}

/** Stands in for a robot, which drives from waypoint to waypoint and says where it is. */
function drive(waypoints: Schemas["Waypoint"][]): Schemas["Pose"][] {
  return waypoints.slice(1).flatMap((to, index) => {
    const from = waypoints[index] ?? to;
    const steps = Math.ceil(to.t - from.t);
    return Array.from({ length: steps }, (_, step) => {
      const part = (name: "x" | "y" | "t") =>
        from[name] + ((to[name] - from[name]) * (step + 1)) / steps;
      return { x: part("x"), y: part("y"), t: part("t"), tool: to.action === "cover" };
    });
  });
}

const site = await setUp(process.argv[2] ?? "examples/floors/building.wkt");
const night = { site_id: site.id, zones: ["Room 1", "Room 3"], metadata: { shift: "night" } };
const first = await plan(night);

for (const [route, { waypoints }] of first.routes.entries()) {
  const poses = drive(waypoints.slice(0, waypoints.length / 2));
  await answer(oarp.POST("/v1/jobs/{id}/track", { ...withId(first), body: { route, poses } }));
}
const report = await answer(oarp.GET("/v1/jobs/{id}/report", withId(first)));
if (typeof report === "string") throw new Error("That is a page, and no figures.");
for (const zone of report.zones) console.log(`${zone.name}: ${(100 * zone.coverage).toFixed(0)}%`);

const page = oarp.GET("/v1/jobs/{id}/report", {
  params: { path: { id: first.id }, query: { format: "html" } },
  parseAs: "text",
});
await writeFile("report.html", await answer(page));

const { summary } = await plan({ ...night, resume: { job_id: first.id } });
console.log(`With ${summary.duration.toFixed(0)} s more: ${(100 * summary.coverage).toFixed(0)}%`);
