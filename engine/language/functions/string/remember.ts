const MOST_REMEMBERED = 500;

/** For preparing an argument, such as a pattern, that is usually the same for every row but need not be. */
export function remember<T>(prepare: (key: string) => T, most = MOST_REMEMBERED): (key: string) => T {
  const prepared = new Map<string, T>();
  let lastKey: string | undefined;
  let last: T;
  return (key) => {
    if (key === lastKey) return last;
    if (prepared.size >= most) prepared.clear();
    last = prepared.get(key) ?? prepare(key);
    lastKey = key;
    prepared.set(key, last);
    return last;
  };
}
