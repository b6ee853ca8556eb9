/** Each takes a byte for every line of its files. */
const MOST_KEPT = 8;

export const UNTESTED = 0;
export const PASSED = 1;
export const FAILED = 2;

/** What one test has said of the lines of one table. */
export class Answers {
  /** For each file, the answers by line number. */
  private readonly files = new Map<unknown, Uint8Array>();
  /** Rows come file by file, so this saves a look-up for each. */
  private last?: Readonly<{ file: unknown; answers?: Uint8Array }>;

  get(file: unknown, line: number): number {
    if (!this.last || this.last.file !== file) this.last = { file, answers: this.files.get(file) };
    return this.last.answers?.[line] ?? UNTESTED;
  }

  set(file: unknown, line: number, answer: number): void {
    let answers = this.files.get(file);
    if (!answers || line >= answers.length) {
      const grown = new Uint8Array(Math.ceil(1.5 * line) + 1);
      if (answers) grown.set(answers);
      answers = grown;
      this.files.set(file, answers);
      this.last = undefined;
    }
    answers[line] = answer;
  }
}

/** The answers of the tests that were used last. They need no releasing when a search changes. */
export class LineAnswers {
  /** From the least recently used. */
  private readonly kept = new Map<string, Answers>();

  /** Those of one query are all kept, however many they are. */
  open(keys: readonly string[]): Answers[] {
    const opened = keys.map((key) => {
      const answers = this.kept.get(key) ?? new Answers();
      this.kept.delete(key);
      this.kept.set(key, answers);
      return answers;
    });
    for (const key of [...this.kept.keys()].slice(0, -Math.max(MOST_KEPT, keys.length))) this.kept.delete(key);
    return opened;
  }
}
