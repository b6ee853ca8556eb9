import { TypeScriptWorker } from "monaco-editor/languages/features/typescript/ts.worker";
import { headerOf, withoutHeader } from "@/engine/notebook/document/header";
import { columnStrings } from "./column-strings";
import { forgottenAwaits } from "./forgotten-await";
import { earlierFile, isStandIn, type Linked, Linker } from "./link";
import type { ColumnString, NotebookTyping, Problem } from "./protocol";
import { compiler } from "./syntax";

/** No faults in a paragraph: assigning to an earlier `let`, which is an import here, and using a row's `unknown` value. */
const PASSED_OVER = new Set([2632, 2571, 18046]);
const ABOUT_UNKNOWN = /\btypes? '(unknown'|[^']*' and 'unknown')/i;

/** Monaco's TypeScript worker, to which the paragraph being edited continues those above it. */
export class NotebookWorker extends TypeScriptWorker implements NotebookTyping {
  private file = "";
  private earlier = new Map<string, string>();
  private linker = new Linker();
  private generation = 0;
  private last?: Readonly<{ version: string; linked: Linked }>;

  async setParagraphs(file: string, earlier: string[]): Promise<void> {
    this.file = file;
    this.linker = new Linker();
    this.earlier = new Map(earlier.map((text, index) => [earlierFile(index), this.linker.link(text).text]));
    this.generation++;
  }

  async problems(): Promise<Problem[]> {
    const service = this.getLanguageService();
    const program = service.getProgram();
    const [source, text] = [program.getSourceFile(this.file), super._getScriptText(this.file)];
    if (!source || text === undefined) return [];
    const awaits = forgottenAwaits(source, program.getTypeChecker(), text);
    const syntax = service.getSyntacticDiagnostics(this.file);
    const types = service
      .getSemanticDiagnostics(this.file)
      .filter(({ code, start = 0 }) => !PASSED_OVER.has(code) && start < text.length);
    const others = [...syntax, ...types].map(({ start = 0, length = 1, messageText }): Problem => {
      const message = this.withRealNames(compiler.flattenDiagnosticMessageText(messageText, "\n"));
      // An unclosed bracket is noticed in the appended text.
      return {
        start: Math.min(start, text.length - 1),
        end: Math.min(start + length, text.length),
        message,
        severity: "error",
      };
    });
    // What the compiler says of a promise in the wrong place would only bury the hint.
    const hinted = ({ message }: Problem) => awaits.length > 0 && message.includes("'Promise<");
    return [...awaits, ...others.filter((problem) => !ABOUT_UNKNOWN.test(problem.message) && !hinted(problem))];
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
    const found = await super.getCompletionsAtPosition(file, offset);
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

  private edited(): Linked | undefined {
    const [text, version] = [super._getScriptText(this.file), this.getScriptVersion(this.file)];
    if (text === undefined) return undefined;
    if (this.last?.version !== version)
      this.last = { version, linked: this.linker.link(withoutHeader(text, headerOf(text)), true) };
    return this.last.linked;
  }

  private withRealNames(text: string): string {
    return [...(this.edited()?.standIns ?? [])].reduce(
      (result, [name, standIn]) => result.replaceAll(standIn, name),
      text,
    );
  }
}
