import type { Form } from "../notebook/document/output";
import type { FormValue, RunRequest } from "../notebook/document/run";

export const enteredIn = (form: Form, { forms = [], notebookForms = [] }: RunRequest) =>
  (form.scope === "notebook" ? notebookForms : forms).find(({ name }) => name === form.name)?.value;

/** A form as the code defines it, with its default as `value`, given what the user has entered since. */
export function filledIn(form: Form, entered: FormValue["value"]): Form {
  // What was entered may be older than the code, whose options have the last word.
  const offered = form.options.map(({ value }) => value);
  if (form.control === "checkbox")
    return { ...form, value: offered.filter((value) => [entered].flat().includes(value)) };
  const fits = typeof entered === "string" && (form.control === "textbox" || offered.includes(entered));
  return fits ? { ...form, value: entered } : form;
}
