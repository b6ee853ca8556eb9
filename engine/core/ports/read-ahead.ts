/**
 * Keeps asking `source` for items while the caller works on earlier ones, up to `limit` ahead. The source's failure
 * comes in its turn, after the items before it.
 */
export async function* readAhead<Item>(source: AsyncIterable<Item>, limit: number): AsyncIterable<Item> {
  const iterator = source[Symbol.asyncIterator]();
  const asked: Promise<IteratorResult<Item>>[] = [];
  let isOver = false;
  let last: Promise<unknown> = Promise.resolve();
  try {
    for (;;) {
      while (asked.length < limit) {
        // One at a time, so that what has not begun can be called off.
        const step = last.then(() => (isOver ? { done: true as const, value: undefined } : iterator.next()));
        last = step.catch(() => {});
        asked.push(step);
      }
      const { done, value } = await (asked.shift() as Promise<IteratorResult<Item>>);
      if (done) return;
      yield value;
    }
  } finally {
    isOver = true;
    last.then(() => iterator.return?.()).catch(() => {});
  }
}
