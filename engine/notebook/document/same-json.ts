const withSortedKeys = (_key: string, value: unknown) =>
  typeof value === "object" && value !== null && !Array.isArray(value)
    ? Object.fromEntries(Object.entries(value).sort(([a], [b]) => (a < b ? -1 : 1)))
    : value;

/** Whether two values are the same JSON. The order of keys does not count, since validation changes it. */
export const sameJson = (a: unknown, b: unknown) =>
  JSON.stringify(a, withSortedKeys) === JSON.stringify(b, withSortedKeys);
