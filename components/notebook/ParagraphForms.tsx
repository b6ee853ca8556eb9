import type { FormValues } from "@/engine/notebook/document/document";
import { paragraphOf, withFormValue } from "@/engine/notebook/document/edit";
import type { Form, Output } from "@/engine/notebook/document/output";
import { setFields } from "./actions";
import { useNotebook, useParagraph, useSession } from "./context";
import { Forms } from "./Forms";
import type { Session } from "./session";

/** Stores a form's new value, and reruns every paragraph that shows that form. */
function enter(session: Session, id: string, { name, scope }: Form, value: FormValues[number]["value"]): void {
  const { notebook } = session.state;
  if (scope === "paragraph") {
    setFields(session, id, { forms: withFormValue(paragraphOf(notebook, id)?.forms ?? [], name, value) });
    void session.runner.run([id]);
    return;
  }
  session.update({ notebook: { ...notebook, forms: withFormValue(notebook.forms, name, value) } });
  const isThisForm = (output: Output) => output.kind === "form" && output.scope === scope && output.name === name;
  void session.runner.run(notebook.paragraphs.filter(({ outputs }) => outputs.some(isThisForm)).map((each) => each.id));
}

export function ParagraphForms({ id }: { id: string }) {
  const session = useSession();
  const outputs = useParagraph(id, "outputs");
  const values = { paragraph: useParagraph(id, "forms"), notebook: useNotebook((state) => state.notebook.forms) };
  return (
    <Forms
      outputs={outputs ?? []}
      entered={(form) => values[form.scope]?.find(({ name }) => name === form.name)?.value}
      onChange={(form, value) => enter(session, id, form, value)}
    />
  );
}
