/** JSON, with every string in it changed, keys too. */
export function withTexts(json: unknown, change: (text: string) => string): unknown {
  if (typeof json === "string") return change(json);
  if (typeof json !== "object" || json === null) return json;
  if (Array.isArray(json)) return json.map((item) => withTexts(item, change));
  return Object.fromEntries(Object.entries(json).map(([key, item]) => [change(key), withTexts(item, change)]));
}
