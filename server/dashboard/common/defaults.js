// The defaults and limits of a request's fields, as the service's reference gives them.
import reference from "../openapi.json" with { type: "json" };

const { schemas } = reference.components;

const resolved = (schema) => (schema.$ref ? schemas[schema.$ref.split("/").at(-1)] : schema);

const defaultsIn = ({ properties }) =>
  Object.fromEntries(
    Object.entries(properties)
      .map(([name, schema]) => [name, resolved(schema)["x-default"]])
      .filter(([, value]) => value !== undefined),
  );

// These leave out the defaults that depend on another field.
export const REQUEST_DEFAULTS = defaultsIn(schemas.JobRequest);
export const ROBOT_DEFAULTS = defaultsIn(schemas.Robot);
export const ZONE_DEFAULTS = { priority: schemas.ZonePriority["x-default"] };

export const FOOTPRINT_CLEARANCE = schemas.Robot.properties.clearance["x-default-with-footprint"];
export const MOST_ROBOTS = schemas.JobRequest.properties.fleet.maxItems;
