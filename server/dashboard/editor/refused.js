// Takes a value that the service refused out of a site, so that the rest can be saved.
import { areEqual, zoneId } from "../common/request.js";

/** Places may have changed their order since they were saved. */
function savedPart(saved, key, part) {
  if (!Array.isArray(saved) || !part?.area) return saved?.[key];
  return saved.find((one) =>
    part.name ? zoneId(one) === zoneId(part) : areEqual(one.area, part.area),
  );
}

/** Returns whether that changed anything. */
function restore(holder, saved, [key, ...rest]) {
  const [part, before] = [holder[key], savedPart(saved, key, holder[key])];
  if (rest.length && part && typeof part === "object" && restore(part, before, rest)) return true;
  // A value may be wrong only beside another, so all that holds it goes back. A place never does.
  const isPlace = Array.isArray(holder) || ["request", "zones", "speed_limits"].includes(key);
  if (isPlace || areEqual(part, before)) return false;
  holder[key] = structuredClone(before);
  return true;
}

/** `site` with `field`, such as "zones[1].overlap", as it is in `saved`. Null if that is no change. */
export function withSavedValue(site, saved, field) {
  const copy = structuredClone(site);
  return restore(copy, saved, field.match(/\w+/g)) ? copy : null;
}
