import { randomBytes } from "@noble/hashes/utils.js";
import { foreignCode } from "../../core/plan/error-codes";
import { unreachable } from "../../core/plan/errors";
import type { Notebook, Paragraph } from "../document/document";
import type { Form, Output } from "../document/output";
import type { WriteLine } from "../document/writes";
import { labelsIn } from "./column-calls";
import { maskCode, maskNamed } from "./patterns";
import { maskPrinted } from "./printed";
import { Pseudonyms } from "./pseudonyms";
import { maskData, renamedView, TableMasker } from "./tables";
import { ValueMasker } from "./values";
import { withTexts } from "./with-texts";

const QUOTED = /(?<!\w)(["'`])(.+?)\1(?!\w)/gs;
const QUOTED_LINE = /(?<=Its first line is: ).*/s;

/**
 * A copy of the notebook in which visitors cannot be recognised. The key is forgotten, so no one can test a guess
 * against a pseudonym, or match those of two shares.
 */
export function maskNotebook(notebook: Notebook, key: Uint8Array = randomBytes(32)): Notebook {
  const names = new Pseudonyms(key, new Set(notebook.paragraphs.flatMap(({ text }) => labelsIn(text))));
  const codeOf = (mask: (text: string) => string) =>
    [...notebook.paragraphs.map(({ text }) => mask(text)), ...notebook.files.map(({ path }) => path)].join("\n");
  // The first pass only learns the values, so that a title at the top can lose a name from a table at the bottom.
  new NotebookMasker(new ValueMasker(names, codeOf(String))).notebook(notebook);
  const code = codeOf((text) => maskCode(text, names));
  return new NotebookMasker(new ValueMasker(names, code)).notebook(notebook);
}

class NotebookMasker {
  constructor(private readonly values: ValueMasker) {}

  notebook(notebook: Notebook): Notebook {
    const { text } = this.values;
    return {
      title: this.caption(notebook.title),
      timeZone: notebook.timeZone,
      files: notebook.files.map(({ path }) => ({ path: text(path) })),
      forms: notebook.forms.map((form) => this.formValue(form)),
      paragraphs: notebook.paragraphs.map((paragraph) => this.paragraph(paragraph)),
    };
  }

  /** Every field is named, so that one added to the format cannot leave unmasked. */
  private paragraph({ id, width, hideCode, hideOutput, panel, stale, ...paragraph }: Paragraph): Paragraph {
    const renamed = new Map<string, string>();
    const outputs = paragraph.outputs.map((output) => this.output(output, renamed));
    const rename = (name: string) => renamed.get(name) ?? this.values.text(name);
    return {
      ...{ id, width, hideCode, hideOutput, panel, stale, outputs },
      title: this.caption(paragraph.title),
      text: maskCode(paragraph.text, this.values.names),
      views: paragraph.views.map((view) => view && renamedView(view, rename)),
      forms: paragraph.forms.map((form) => this.formValue(form)),
      // A default can be a value from the log. The next run notes the masked one, so only those that have won are kept.
      defaults: paragraph.defaults?.flatMap(({ choice, json }) =>
        json === null ? { choice: this.values.text(choice), json } : [],
      ),
    };
  }

  /** A title or a message may repeat what was searched for. */
  private caption(text: string): string {
    return this.values.names.searched.replace(this.values.text(text));
  }

  private output(output: Output, renamed: Map<string, string>): Output {
    const { values } = this;
    switch (output.kind) {
      case "text":
        return maskPrinted(output, values);
      case "markdown":
        return { kind: "markdown", text: values.text(output.text) };
      case "html":
        return { ...output, html: values.text(output.html) };
      case "form":
        return this.form(output);
      case "warning":
        return { ...output, message: values.text(output.message) };
      case "error":
        return { kind: "error", error: this.error(output.error) };
      case "data": {
        const masker = new TableMasker(output, values);
        for (const { name } of output.columns) renamed.set(name, masker.rename(name));
        return maskData(output, masker);
      }
      case "vega": {
        const masker = new TableMasker(output, values);
        return { ...masker.table(), spec: withTexts(output.spec, masker.rename) as typeof output.spec };
      }
      case "writes":
        return { ...output, latest: output.latest.map((write) => this.write(write)) };
      default:
        return unreachable(output);
    }
  }

  /** Code may make a folder's name from the data, as in one for each user, so only what the code spells out stays. */
  private write({ path, format, mode, onCluster, made, times }: WriteLine): WriteLine {
    const { values } = this;
    const masked = path.replace(/[^/=]+/g, (name) => values.mask(name, "untraced"));
    return { path: masked, format: format && values.text(format), mode, onCluster, made, times };
  }

  private error({ code, message, hint, span, position }: Extract<Output, { kind: "error" }>["error"]) {
    const { values } = this;
    // What a message quotes is the value that did not fit, unless it is in the code.
    const quoted = message
      .replace(QUOTED_LINE, (line) => values.mask(line, "line"))
      .replace(QUOTED, (_, quote, text) => quote + values.mask(text, "untraced") + quote);
    return {
      code: foreignCode(values.text(code)),
      message: this.caption(quoted),
      hint: hint && values.text(hint),
      span: span && maskCode(span.text, values.names) === span.text ? span : undefined,
      position,
    };
  }

  private form(form: Form): Form {
    const options = form.options.map(({ value, label }) => ({
      value: this.entered(form.name, value),
      label: label === value ? this.entered(form.name, value) : this.values.text(label),
    }));
    return { ...form, ...this.formValue(form), label: this.values.text(form.label), options };
  }

  private formValue({ name, value }: Pick<Form, "name" | "value">) {
    const mask = (text: string) => this.entered(name, text);
    return { name: this.values.text(name), value: typeof value === "string" ? mask(value) : value.map(mask) };
  }

  private entered = (form: string, text: string) => this.values.text(maskNamed(form, text, this.values.names));
}
