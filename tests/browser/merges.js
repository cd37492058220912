// Runs in the dashboard's page. Two editors change copies of a site at random, with the editor's
// own functions. Each change must be in the merged site, or else a clash must name it.
window.tryMerges = async (seeds) => {
  const { add, editItem, remove, rename, reorder, reshape, freeName } = await import(
    "./editor/edits.js"
  );
  const { mergeSites } = await import("./editor/merge.js");
  const { siteOf, stateOfSite } = await import("./editor/request.js");
  const { shapesIn } = await import("./viewer/places.js");
  const { projectionOf } = await import("./viewer/projection.js");
  const projection = projectionOf({});

  // No two edits use one number, so a zone's marker says which it is, whatever its name or id.
  let [serial, state] = [0, 0];
  const below = (count) => (state = (state * 48271) % 2147483647) % count;
  const triangle = (x = ++serial) => [
    [
      [
        { x, y: 0 },
        { x, y: 1 },
        { x: x + 1, y: 0 },
      ],
    ],
  ];
  const withZone = (edit) => (request) =>
    request.zones?.length && edit(request, { field: "zones", index: below(request.zones.length) });
  const withKeepOut = (edit) => (request) => {
    const { length } = shapesIn(request, "keep_out");
    if (length) edit(request, { field: "keep_out", index: below(length) });
  };
  const addZone = (request) => {
    const index = add(request, { field: "zones", parts: triangle() }, projection);
    request.zones[index].marker = ++serial;
  };
  const addKeepOut = (request) =>
    add(request, { field: "keep_out", parts: triangle() }, projection);
  const move = (request, place) => reshape(request, { ...place, parts: triangle() }, projection);
  const EDITS = [
    addZone,
    addKeepOut,
    withZone(remove),
    withZone(move),
    withZone((request, place) =>
      rename(request, place, freeName(request.zones, `Hall ${++serial}`)),
    ),
    withZone((request, place) => reorder(request, place, below(request.zones.length))),
    withZone((request, place) => editItem(request, place, (zone) => (zone.priority = ++serial))),
    withKeepOut(remove),
    withKeepOut(move),
    withKeepOut((request, place) => rename(request, place, `Pit ${++serial}`)),
    (request) => (request.robot[["max_speed", "clearance"][below(2)]] = ++serial),
    (request) => (request.overlap = ++serial),
    (request) => reshape(request, { field: "dock", index: 0, parts: triangle() }, projection),
  ];

  const edited = (site) => {
    const copy = structuredClone(stateOfSite(site));
    for (let left = 1 + below(4); left > 0; left--) EDITS[below(EDITS.length)](copy.request);
    return siteOf(copy);
  };

  /** Each fact about a site, by what it is about. */
  function factsOf({ zones, request }) {
    const facts = {
      "the robot/speed": request.robot.max_speed,
      "the robot/clearance": request.robot.clearance,
      "route options/overlap": request.overlap,
      "the dock/x": request.dock.x,
    };
    for (const { marker, name, area, priority } of zones) {
      const values = { exists: true, name, x: area.coordinates[0][0][0], priority };
      for (const field in values) facts[`zone ${marker}/${field}`] = values[field];
    }
    for (const { geometry, properties } of shapesIn(request, "keep_out")) {
      facts[`keep-outs/${geometry.coordinates[0][0][0]}`] = properties.name ?? "";
    }
    return facts;
  }

  function faultsOf(base, mine, theirs, { site, clashes }) {
    const [before, after] = [base, site].map(factsOf);
    const wordsFor = (subject) => [
      subject,
      ...[...mine.zones, ...theirs.zones]
        .filter(({ marker }) => subject === `zone ${marker}`)
        .map(({ name }) => `zone “${name}”`),
    ];
    const [ours, others] = [mine, theirs].map(factsOf);
    const faults = Object.keys({ ...before, ...ours, ...others, ...after }).filter((key) => {
      const changes = [ours[key], others[key]].filter((value) => value !== before[key]);
      if (!changes.length) return after[key] !== before[key];
      if (changes.every((value) => value === after[key])) return false;
      // Of two new zones with one name, one gets another number.
      if (/^Zone \d+$/.test(after[key]) && /^Zone \d+$/.test(changes[0])) return false;
      const [subject] = key.split("/");
      const bothTouched = [ours, others].every((facts) =>
        Object.keys({ ...before, ...facts }).some(
          (other) => other.startsWith(`${subject}/`) && facts[other] !== before[other],
        ),
      );
      return !(bothTouched && wordsFor(subject).some((words) => clashes.includes(words)));
    });
    const has = ({ zones }, marker) => zones.some((zone) => zone.marker === marker);
    const orderOf = ({ zones }) =>
      zones
        .map(({ marker }) => marker)
        .filter((marker) => [base, mine, theirs].every((one) => has(one, marker)))
        .join();
    for (const order of [mine, theirs].map(orderOf)) {
      const isLost = order !== orderOf(base) && order !== orderOf(site);
      if (isLost && !clashes.includes("the order of the zones")) faults.push("order");
    }
    for (const field of ["name", "marker"]) {
      const values = new Set(site.zones.map((zone) => zone[field]));
      if (values.size < site.zones.length) faults.push(`two zones with one ${field}`);
    }
    return faults;
  }

  const outcome = { faults: [], clashing: 0 };
  for (let seed = 1; seed <= seeds; seed++) {
    state = seed * 7919;
    const request = { robot: {}, dock: { x: 0, y: 0 } };
    for (const make of [addZone, addZone, addZone, addZone, addKeepOut, addKeepOut]) make(request);
    // As a program, or an earlier release, saves them.
    if (seed % 2) for (const zone of request.zones) delete zone.id;
    const base = siteOf({ name: "Hall", request });
    const [mine, theirs] = [edited(base), edited(base)];
    const merged = mergeSites(base, mine, theirs);
    outcome.faults.push(...faultsOf(base, mine, theirs, merged).map((one) => `${seed}: ${one}`));
    if (merged.clashes.length) outcome.clashing++;
  }
  return outcome;
};
