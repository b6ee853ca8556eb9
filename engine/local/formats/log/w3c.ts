// The W3C extended format, as IIS, CloudFront and Tomcat write it: a `#Fields` directive says what follows.
import { Extent } from "../reader/opcodes";
import { snakeCase } from "./columns";
import { w3cVariable } from "./keyed/names";
import { compileFormat, type FieldToken, type LineFormat, variable, withClient } from "./line-format";

export const DIRECTIVE = /^#[A-Za-z][\w-]*:/;
export const isDirective = (line: string) => DIRECTIVE.test(line);

/**
 * What the directives so far have declared, as one string: the software if it matters, the fields, and the date if the
 * lines do not give it.
 */
export function afterDirective(state: string, line: string): string {
  let [software = "", fields = "", date = ""] = state === "" ? [] : state.split("\n");
  const [, name, value] = /^#([\w-]+):\s*(.*)$/s.exec(line) ?? [];
  if (name === "Software") software = /tomcat/i.test(value) ? "Tomcat" : /microsoft|iis/i.test(value) ? "IIS" : "";
  else if (name === "Fields") fields = value;
  else if (name === "Date") date = value.split(/\s/)[0];
  else return state;
  // Most files date every line. For them a later `#Date` must change nothing, or slices after it would be read again.
  return [software, fields, /(^|\s)date(\s|$)/.test(fields) ? "" : date].join("\n");
}

/** With spaces and with tabs between the fields, the likelier first. None, if the fields are not a request's. */
export function w3cFormats(state: string): { formats: LineFormat[]; day?: string } {
  const [software, declared = "", day] = state.split("\n");
  const names = declared.split(/\s+/).filter((name) => name !== "");
  if (!names.some((name) => /^(cs-uri(-stem)?|sc-status)$/i.test(name))) return { formats: [] };
  const isCloudFront = names.some((name) => name.startsWith("x-edge-"));
  // The specification's unit is the second, and Tomcat and CloudFront keep to it. Microsoft does not, and for
  // other servers `detect/units.ts` goes by the values.
  const inSeconds = isCloudFront || software === "Tomcat";
  const epoch = names.includes("time") ? undefined : names.find((name) => /^timestamp(\(ms\))?$/.test(name));
  const fields = names.flatMap((name, i): FieldToken[] => {
    if (name === "date" && names[i + 1] === "time") return [variable("time_iso8601", { name: "date time" })];
    if (name === "time" && names[i - 1] === "date") return [];
    if (name === epoch) return [variable("msec", { name })];
    const known = name === "time-taken" && !inSeconds ? "request_time_ms" : w3cVariable(name);
    return [{ variable: known ?? snakeCase(name), name, shape: "maybeQuoted" }];
  });
  const label = isCloudFront ? "CloudFront" : software === "IIS" ? "IIS" : "W3C";
  const formats = [" ", "\t"].map((separator) => separated(label, fields, separator));
  return { formats: isCloudFront || declared.includes("\t") ? formats.reverse() : formats, day: day || undefined };
}

function separated(name: string, fields: readonly FieldToken[], separator: string): LineFormat {
  const format = compileFormat(name, fields.flatMap((field) => [separator, field]).slice(1));
  const steps = format.steps.map((step) =>
    // The last field, too, ends at a tab: a line with more fields is then not taken for this format.
    separator === "\t" && step.separator === "" && step.extent !== Extent.Time ? { ...step, separator } : step,
  );
  return withClient({ ...format, steps, isUtc: true });
}
