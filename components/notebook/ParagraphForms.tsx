import { defaultOf, enterValue, formChoice, notebookFormsIn } from "@/engine/notebook/document/choices";
import type { FormValues } from "@/engine/notebook/document/document";
import type { Form, Output } from "@/engine/notebook/document/output";
import { useNotebook, useParagraph, useSession } from "./context";
import { Forms } from "./Forms";
import type { Session } from "./session";

/** Stores a form's new value, and reruns every paragraph that shows that form. */
function enter(session: Session, id: string, form: Form, value: FormValues[number]["value"] | undefined): void {
  session.update(({ notebook }) => ({ notebook: enterValue(notebook, id, form, value) }));
  const isThisForm = (output: Output) => output.kind === "form" && formChoice(output) === formChoice(form);
  const showing = session.state.notebook.paragraphs.filter(({ outputs }) => outputs.some(isThisForm));
  void session.runner.run(form.scope === "paragraph" ? [id] : showing.map((each) => each.id));
}

export function ParagraphForms({ id }: { id: string }) {
  const session = useSession();
  const outputs = useParagraph(id, "outputs");
  const defaults = useParagraph(id, "defaults");
  const shared = useNotebook((state) => state.notebook.forms);
  const values = { paragraph: useParagraph(id, "forms"), notebook: notebookFormsIn({ defaults }, shared) };
  const entered = (form: Form) => values[form.scope]?.find(({ name }) => name === form.name)?.value;
  const isChanged = (form: Form) =>
    entered(form) !== undefined && JSON.stringify(entered(form)) !== defaultOf({ defaults }, formChoice(form));
  return (
    <Forms
      outputs={outputs ?? []}
      entered={entered}
      isChanged={isChanged}
      onChange={(form, value) => enter(session, id, form, value)}
    />
  );
}
