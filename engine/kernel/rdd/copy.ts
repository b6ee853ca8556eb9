/** A deep copy of a starting value, since a function that combines values may change its first argument. */
export function copyOf<T>(value: T, copies?: Map<unknown, unknown>): T {
  if (typeof value !== "object" || value === null) return value;
  if (value instanceof Date || value instanceof RegExp || ArrayBuffer.isView(value)) return structuredClone(value);
  if (value instanceof Set) return new Set(value) as T;
  const known = copies ?? new Map();
  if (known.has(value)) return known.get(value);
  const isPlain = [Object.prototype, Array.prototype, Map.prototype].includes(Object.getPrototypeOf(value));
  // An instance of the user's own class may have private fields, which no copy could carry.
  if (!isPlain) return value;
  if (value instanceof Map) return new Map([...value].map(([key, item]) => [key, copyOf(item, known)])) as T;
  const copy = (Array.isArray(value) ? [...value] : { ...value }) as Record<string, unknown>;
  known.set(value, copy);
  for (const key of Object.keys(copy)) copy[key] = copyOf(copy[key], known);
  return copy as T;
}

/** Makes each key's own starting value. Sharing an instance of a class between keys would mix their totals. */
export function freshZero<T>(zero: T): T {
  const copy = copyOf(zero);
  if (copy !== zero || typeof zero !== "object" || zero === null) return copy;
  return Object.assign(Object.create(Object.getPrototypeOf(zero)), copyOf({ ...zero }));
}
