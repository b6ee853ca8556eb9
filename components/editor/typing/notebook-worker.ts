import { TypeScriptWorker } from "monaco-editor/languages/features/typescript/ts.worker";
import { headerOf, withoutHeader } from "@/engine/notebook/document/header";
import { isTopLevelName } from "./assignments";
import { columnStrings } from "./column-strings";
import { habitsBehind, neverClosed, problemOf } from "./diagnostics";
import { forgottenAwaits } from "./forgotten-await";
import { habitProblems } from "./habits";
import { earlierFile, isStandIn, type Linked, Linker } from "./link";
import type { ColumnString, NotebookTyping, Problem } from "./protocol";

/** No faults in a paragraph: assigning to an earlier `let`, which is an import here, and using a row's `unknown` value. */
const PASSED_OVER = new Set([2632, 2571, 18046]);
/** No fault either where the constant is the notebook's, since any top-level name can be given a new value. */
const ASSIGNS_CONSTANT = 2588;
const ABOUT_UNKNOWN = /\btypes? '(unknown'|[^']*' and 'unknown')/i;

/** Monaco's TypeScript worker, to which the paragraph being edited continues those above it. */
export class NotebookWorker extends TypeScriptWorker implements NotebookTyping {
  private file = "";
  private earlier = new Map<string, string>();
  private earlierCode: readonly string[] = [];
  private linker = new Linker();
  private generation = 0;
  private last?: Readonly<{ version: string; linked: Linked }>;

  async setParagraphs(file: string, earlier: string[]): Promise<void> {
    this.file = file;
    this.earlierCode = earlier;
    this.linker = new Linker();
    this.earlier = new Map(earlier.map((text, index) => [earlierFile(index), this.linker.link(text).text]));
    this.generation++;
  }

  async problems(): Promise<Problem[]> {
    const service = this.getLanguageService();
    const program = service.getProgram();
    const [source, text, checker] = [program.getSourceFile(this.file), this.code(), program.getTypeChecker()];
    if (!source || text === undefined) return [];
    const syntax = service.getSyntacticDiagnostics(this.file).map((each) => problemOf(each, text));
    const foreign = habitsBehind(syntax, text);
    // Python or Scala throws the compiler off for lines to come, so the rest waits until that is mended.
    if (foreign.length > 0) return foreign;
    const awaits = forgottenAwaits(source, checker, text);
    const habits = habitProblems(source, checker, text, this.earlierCode);
    // What the compiler says of a promise in the wrong place, or of a habit, would only bury the hint.
    const isHinted = ({ start, end, message }: Problem) =>
      (awaits.length > 0 && message.includes("'Promise<")) ||
      habits.some((habit) => habit.start <= end + 1 && start <= habit.end + 1);
    const types = service
      .getSemanticDiagnostics(this.file)
      .filter(({ code, start = 0 }) => !PASSED_OVER.has(code) && start < text.length)
      .filter(({ code, start }) => code !== ASSIGNS_CONSTANT || !isTopLevelName(source, start, checker))
      .map((each) => problemOf(each, text))
      .filter((problem) => !ABOUT_UNKNOWN.test(problem.message) && !isHinted(problem));
    const unclosed = this.edited()?.unclosed.map(neverClosed) ?? [];
    const problems = [...syntax, ...unclosed, ...awaits, ...habits, ...types];
    return problems.map((problem) => ({ ...problem, message: this.withRealNames(problem.message) }));
  }

  async columnStrings(): Promise<ColumnString[]> {
    const program = this.getLanguageService().getProgram();
    const source = program.getSourceFile(this.file);
    return source ? columnStrings(source, program.getTypeChecker()) : [];
  }

  override getScriptFileNames(): string[] {
    const edited = super.getScriptFileNames().filter((name) => name === this.file);
    return [...Object.keys(this.getExtraLibs()), ...edited];
  }

  /** An earlier paragraph's version is its text, so one that did not change is not parsed again. */
  override getScriptVersion(file: string): string {
    const version = this.earlier.get(file) ?? super.getScriptVersion(file);
    return file === this.file ? `${this.generation}.${version}` : version;
  }

  override _getScriptText(file: string): string | undefined {
    return file === this.file ? this.edited()?.text : (this.earlier.get(file) ?? super._getScriptText(file));
  }

  override async getCompletionsAtPosition(file: string, offset: number) {
    // Told of the quote, the compiler offers a string's values after an opening one, and nothing after a closing one.
    const triggerCharacter = this.code()?.[offset - 1]?.match(/["'`]/)?.[0];
    const found = this.getLanguageService().getCompletionsAtPosition(file, offset, { triggerCharacter });
    return found && { ...found, entries: found.entries.filter(({ name }) => !isStandIn(name)) };
  }

  override async getQuickInfoAtPosition(file: string, offset: number) {
    const info = await super.getQuickInfoAtPosition(file, offset);
    const parts = info?.displayParts ?? [];
    // An earlier name is described as "(alias) const x: T", with "import x" on a line below.
    const aliased = parts[1]?.text === "alias" && parts.at(-3)?.text === "import";
    const shown = aliased && parts.length > 8 ? parts.slice(4, -4) : parts;
    return info && { ...info, displayParts: shown.map((part) => ({ ...part, text: this.withRealNames(part.text) })) };
  }

  /** The paragraph that is being edited, with its header blanked out. */
  private code(): string | undefined {
    const text = super._getScriptText(this.file);
    return text && withoutHeader(text, headerOf(text));
  }

  private edited(): Linked | undefined {
    const [text, version] = [this.code(), this.getScriptVersion(this.file)];
    if (text === undefined) return undefined;
    if (this.last?.version !== version) this.last = { version, linked: this.linker.link(text, true) };
    return this.last.linked;
  }

  private withRealNames(text: string): string {
    return [...(this.edited()?.standIns ?? [])].reduce(
      (result, [name, standIn]) => result.replaceAll(standIn, name),
      text,
    );
  }
}
