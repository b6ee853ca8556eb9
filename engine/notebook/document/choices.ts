import type { FormValues, Notebook, Paragraph } from "./document";
import type { Form } from "./output";
import { sameJson } from "./same-json";

// A value entered in a form, or a chart chosen by hand, beats what the code asks for until the code asks for
// something else. So the later of the two wins. To tell, a paragraph keeps what its code asked for beside each choice.

export const formChoice = ({ scope, name }: Pick<Form, "scope" | "name">) => `${scope} form ${name}`;
export const viewChoice = (call: number) => `view ${call}`;

type Defaults = Pick<Paragraph, "defaults">;

/** As JSON. Undefined if no run has told yet, and null once it has taken over from a notebook-wide value. */
export const defaultOf = ({ defaults }: Defaults, choice: string) =>
  defaults?.find((each) => each.choice === choice)?.json;

/** Whether the code asks for what it did before. Both are JSON. */
export function isSameDefault(before: string | null, json: string): boolean {
  try {
    return before !== null && sameJson(JSON.parse(before), JSON.parse(json));
  } catch {
    // What a damaged file kept is like nothing that code can ask for.
    return false;
  }
}

/** Undefined forgets it. */
export function setDefault({ defaults = [] }: Defaults, choice: string, json: string | null | undefined): Defaults {
  const others = defaults.filter((each) => each.choice !== choice);
  return { defaults: json === undefined ? others : [...others, { choice, json }] };
}

/** Takes in what a run's code asked for. If that has changed since the choice was made, the choice goes. */
export function hearDefault(paragraph: Paragraph, choice: string, json: string): Partial<Paragraph> {
  const before = defaultOf(paragraph, choice);
  if (before === undefined) return setDefault(paragraph, choice, json);
  if (before === null || isSameDefault(before, json)) return {};
  // The other paragraphs that show a notebook-wide form keep its value.
  if (choice.startsWith("notebook ")) return setDefault(paragraph, choice, null);
  return {
    ...setDefault(paragraph, choice, undefined),
    forms: paragraph.forms.filter(({ name }) => formChoice({ scope: "paragraph", name }) !== choice),
    views: paragraph.views.map((view, call) => (viewChoice(call) === choice ? null : view)),
  };
}

/** The notebook-wide values that hold in one paragraph. */
export const notebookFormsIn = (paragraph: Defaults, forms: FormValues): FormValues =>
  forms.filter(({ name }) => defaultOf(paragraph, formChoice({ scope: "notebook", name })) !== null);

type Value = FormValues[number]["value"];

/** Stores what was entered in one of a paragraph's forms. Undefined goes back to the code's default. */
export function enterValue(notebook: Notebook, id: string, form: Form, value: Value | undefined): Notebook {
  const isShared = form.scope === "notebook";
  const paragraphs = notebook.paragraphs.map((paragraph) => {
    if (isShared ? defaultOf(paragraph, formChoice(form)) === undefined : paragraph.id !== id) return paragraph;
    const forms = isShared ? paragraph.forms : withValue(paragraph.forms, form.name, value);
    // The entry is later than any edit so far, so the next run's default is the one that it beats.
    return { ...paragraph, ...setDefault(paragraph, formChoice(form), undefined), forms };
  });
  return { ...notebook, paragraphs, forms: isShared ? withValue(notebook.forms, form.name, value) : notebook.forms };
}

function withValue(forms: FormValues, name: string, value: Value | undefined): FormValues {
  const index = forms.findIndex((form) => form.name === name);
  const entered = value === undefined ? [] : [{ name, value }];
  return index < 0 ? [...forms, ...entered] : forms.toSpliced(index, 1, ...entered);
}
