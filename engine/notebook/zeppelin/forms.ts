import type { FormValues } from "../document/document";
import type { Form } from "../document/output";
import type { NoteForm } from "./note";

const textOf = (value: unknown) => (typeof value === "object" || value === undefined ? "" : String(value));

function controlOf({ type = "", options }: NoteForm): Form["control"] {
  if (/checkbox/i.test(type)) return "checkbox";
  return options?.length ? "select" : "textbox";
}

/** The forms with what was last entered in them, and those among them that are shown. Passwords are left behind. */
export function importedForms(
  forms: ReadonlyMap<string, NoteForm | undefined>,
  params: ReadonlyMap<string, unknown>,
  scope: Form["scope"],
): { values: FormValues; shown: Form[] } {
  const values: FormValues = [];
  const shown: Form[] = [];
  for (const [name, form] of forms) {
    if (!form || /password/i.test(form.type ?? "")) continue;
    const control = controlOf(form);
    const given = params.get(name) ?? form.defaultValue;
    const value = control === "checkbox" ? [given ?? []].flat().map(textOf) : textOf(given);
    const options = (form.options ?? []).map((option) => ({
      value: textOf(option.value),
      label: option.displayName ?? textOf(option.value),
    }));
    if (params.has(name)) values.push({ name, value });
    if (!form.hidden)
      shown.push({ kind: "form", control, scope, name, label: form.displayName ?? name, value, options });
  }
  return { values, shown };
}
