import type { Form } from "../notebook/document/output";
import type { RunRequest } from "../notebook/document/run";

/** A form as the code defines it, with its default as `value`, given what the user has entered since. */
export function filledIn(form: Form, { forms = [], notebookForms = [] }: RunRequest): Form {
  const entered = (form.scope === "notebook" ? notebookForms : forms).find(({ name }) => name === form.name)?.value;
  if (entered === undefined) return form;
  // What was entered may be older than the code, whose options have the last word.
  const offered = form.options.map(({ value }) => value);
  if (form.control === "checkbox")
    return { ...form, value: offered.filter((value) => [entered].flat().includes(value)) };
  const fits = typeof entered === "string" && (form.control === "textbox" || offered.includes(entered));
  return fits ? { ...form, value: entered } : form;
}
