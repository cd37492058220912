// The API reference, drawn from the service's own OpenAPI document.
import { get } from "../common/client.js";
import { byId, element, table } from "../common/dom.js";

const METHODS = ["get", "post", "put", "patch", "delete"];

const code = (text) => element("code", {}, text);
const lastName = (reference) => reference.split("/").at(-1);

/** Of Markdown, descriptions use only `code` and blank lines. */
const inline = (text = "") => text.split("`").map((part, index) => (index % 2 ? code(part) : part));
const prose = (text = "") =>
  text
    .split(/\n\s*\n/)
    .filter(Boolean)
    .map((paragraph) => element("p", {}, inline(paragraph)));

function resolve(openapi, item) {
  const names = item.$ref?.split("/").slice(1);
  return names ? names.reduce((object, name) => object[name], openapi) : item;
}

// The address holds the page, so a jump within it is not a link.
function jump(id, ...children) {
  const onclick = () => {
    byId(id).scrollIntoView();
    byId(id).focus({ preventScroll: true });
  };
  return element("button", { type: "button", className: "link", onclick }, ...children);
}

const joined = (lists, word) => lists.flatMap((list, index) => (index ? [word, ...list] : list));

function typeOf(schema = {}) {
  if (schema.$ref) return [jump(`schema-${lastName(schema.$ref)}`, lastName(schema.$ref))];
  if (schema.enum)
    return joined(
      schema.enum.filter((value) => value !== null).map((value) => [code(String(value))]),
      " ",
    );
  const choices = schema.oneOf ?? schema.anyOf;
  if (choices)
    return joined(
      choices.map(typeOf).filter((words) => words.length),
      " or ",
    );
  if (schema.allOf) return joined(schema.allOf.map(typeOf), " and ");
  if (schema.type === "array") return ["list of ", ...typeOf(schema.items)];
  return [schema.format === "binary" ? "file" : (schema.type ?? "any")];
}

function limitsOf({ minimum, maximum, exclusiveMinimum, default: fallback } = {}) {
  return [
    minimum !== undefined && `${exclusiveMinimum ? "Above" : "At least"} ${minimum}.`,
    maximum !== undefined && `At most ${maximum}.`,
    fallback !== undefined && `Default: ${JSON.stringify(fallback)}.`,
  ]
    .filter(Boolean)
    .join(" ");
}

const fieldRow = (name, note, schema, description) => [
  [code(name), note && element("span", { className: "faint line" }, note)],
  typeOf(schema),
  [...inline(description), element("span", { className: "faint line" }, limitsOf(schema))],
];

function propertyRows(schema, prefix = "") {
  return Object.entries(schema.properties ?? {}).flatMap(([name, property]) => [
    fieldRow(
      prefix + name,
      schema.required?.includes(name) && "required",
      property,
      property.description,
    ),
    ...propertyRows(property, `${prefix}${name}.`),
    ...propertyRows(property.items ?? {}, `${prefix}${name}[].`),
  ]);
}

const fieldTable = (heading, rows) => rows.length > 0 && table([heading, "Type", "Meaning"], rows);

const contentOf = ({ content = {} }) =>
  Object.entries(content).map(([mediaType, { schema }]) =>
    element("span", { className: "line" }, schema?.$ref ? typeOf(schema) : code(mediaType)),
  );

const signature = ({ method, path }) => [
  element("span", { className: `method ${method}` }, method),
  code(path),
];

function bodyOf(body) {
  const rows = Object.values(body.content).flatMap(({ schema = {} }) => propertyRows(schema));
  return [
    element("h3", {}, "Body"),
    ...prose(body.description),
    element("p", {}, contentOf(body)),
    fieldTable("Field", rows),
  ];
}

function operationSection(openapi, operation) {
  const parameters = operation.parameters
    .map((item) => resolve(openapi, item))
    .map((item) => fieldRow(item.name, item.in, item.schema, item.description));
  const responses = Object.entries(operation.responses).map(([status, item]) => {
    const response = resolve(openapi, item);
    return [code(status), contentOf(response), inline(response.description)];
  });
  return element(
    "section",
    { id: operation.id, className: "card", tabIndex: -1 },
    element("h2", {}, signature(operation)),
    element("p", {}, element("strong", {}, operation.summary)),
    prose(operation.description),
    fieldTable("Parameter", parameters),
    operation.requestBody && bodyOf(resolve(openapi, operation.requestBody)),
    table(["Status", "Body", "Meaning"], responses),
  );
}

function schemaSection([name, schema]) {
  return element(
    "section",
    { id: `schema-${name}`, className: "card", tabIndex: -1 },
    element("h2", {}, name),
    prose(schema.description),
    fieldTable("Field", propertyRows(schema)) || element("p", {}, typeOf(schema)),
  );
}

const operationsOf = ({ paths }) =>
  Object.entries(paths).flatMap(([path, item]) =>
    Object.keys(item)
      .filter((method) => METHODS.includes(method))
      .map((method) => ({
        ...item[method],
        method,
        path,
        id: `${method}-${path}`,
        parameters: [...(item.parameters ?? []), ...(item[method].parameters ?? [])],
      })),
  );

export async function showReference(signal) {
  const openapi = await get("openapi.json", signal);
  const operations = operationsOf(openapi);
  const schemas = Object.entries(openapi.components.schemas);
  const contents = element(
    "nav",
    { ariaLabel: "Contents" },
    element("h3", {}, "Routes"),
    operations.map((operation) => jump(operation.id, ...signature(operation))),
    element("h3", {}, "Objects"),
    schemas.map(([name]) => jump(`schema-${name}`, name)),
  );
  byId("page").append(
    element(
      "div",
      { className: "reference" },
      contents,
      element(
        "div",
        {},
        element(
          "header",
          {},
          element("h1", {}, "API reference"),
          element("a", { href: "openapi.yaml", download: "openapi.yaml" }, "openapi.yaml"),
        ),
        prose(openapi.info.description),
        operations.map((operation) => operationSection(openapi, operation)),
        schemas.map(schemaSection),
      ),
    ),
  );
}
