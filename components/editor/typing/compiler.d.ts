/** Monaco embeds a TypeScript compiler and ships no declarations for it. These are the parts that Blimp uses. */
declare module "monaco-editor/languages/features/typescript/ts.worker" {
  /** Which fields a node has depends on its kind. */
  export interface Node {
    kind: number;
    flags: number;
    parent: Node;
    end: number;
    text: string;
    name?: Node;
    propertyName?: Node;
    expression?: Node;
    initializer?: Node;
    condition?: Node;
    operatorToken?: Node;
    questionToken?: Node;
    left?: Node;
    right?: Node;
    operand?: Node;
    isUnterminated?: boolean;
    declarationList?: Node;
    statements?: Node[];
    declarations?: Node[];
    elements?: Node[];
    arguments?: Node[];
    getStart(): number;
    getText(): string;
    getSourceFile(): Node & { fileName: string };
    /** With its tokens, which `forEachChild` leaves out. */
    getChildren(): Node[];
    forEachChild(visit: (child: Node) => unknown): unknown;
  }

  export interface Type {
    symbol?: { name: string };
    aliasSymbol?: { name: string };
  }

  export interface Checker {
    getTypeAtLocation(node: Node): Type;
    isArrayType(type: Type): boolean;
    isTupleType(type: Type): boolean;
    getSymbolAtLocation(node: Node): { declarations?: Node[] } | undefined;
    getResolvedSignature(
      call: Node,
    ): { declaration?: { parameters: (Node & { type?: Node; dotDotDotToken?: Node })[] } } | undefined;
  }

  export type Diagnostic = { code: number; start?: number; length?: number; messageText: unknown };

  export type Completions = { entries: { name: string }[] } | undefined;

  export const ts: {
    typescript: {
      SyntaxKind: Record<string, number>;
      createSourceFile(name: string, text: string, target: number, setParents: boolean): Node;
      flattenDiagnosticMessageText(text: unknown, newLine: string): string;
      isFunctionLike(node: Node): boolean;
    };
  };

  export class TypeScriptWorker {
    constructor(context: unknown, options: unknown);
    getLanguageService(): {
      getProgram(): { getSourceFile(name: string): Node | undefined; getTypeChecker(): Checker };
      getSyntacticDiagnostics(file: string): Diagnostic[];
      getSemanticDiagnostics(file: string): Diagnostic[];
      getCompletionsAtPosition(file: string, offset: number, options: { triggerCharacter?: string }): Completions;
    };
    getExtraLibs(): Record<string, unknown>;
    getScriptFileNames(): string[];
    getScriptVersion(file: string): string;
    getQuickInfoAtPosition(file: string, offset: number): Promise<{ displayParts?: { text: string }[] } | undefined>;
    getCompletionsAtPosition(file: string, offset: number): Promise<Completions>;
    /** Private to Monaco, which is why its version is pinned. */
    _getScriptText(file: string): string | undefined;
  }

  export function initialize(create: (context: unknown, options: unknown) => TypeScriptWorker): void;
}

declare module "monaco-editor/editor/editor.worker";
