import { RotateCcw } from "lucide-react";
import { type MouseEvent, useState } from "react";
import type { FormValues } from "@/engine/notebook/document/document";
import type { Form, Output } from "@/engine/notebook/document/output";
import { Checkbox, IconButton, Input, Select } from "../ui";
import styles from "./Forms.module.css";

type Value = FormValues[number]["value"];

type Props = {
  outputs: readonly Output[];
  /** What has been entered since the paragraph last ran. */
  entered?(form: Form): Value | undefined;
  /** Whether its value differs from the code's default. */
  isChanged?(form: Form): boolean;
  /** Without it the forms only show their values. Undefined asks for the code's default. */
  onChange?(form: Form, value: Value | undefined): void;
};

/** The forms among a paragraph's outputs, in a row. */
export function Forms({ outputs, entered, isChanged, onChange }: Props) {
  const forms = outputs.filter((output) => output.kind === "form");
  if (forms.length === 0) return null;
  return (
    <fieldset className={styles.forms} disabled={!onChange}>
      {forms.map((form) => {
        const Control = CONTROLS[form.control];
        function reset({ currentTarget }: MouseEvent<HTMLElement>) {
          // The button is about to go, and the focus must not go with it.
          currentTarget.parentElement?.querySelector<HTMLElement>("input, select")?.focus();
          onChange?.(form, undefined);
        }
        return (
          <div key={`${form.scope} ${form.name}`} className={styles.withReset}>
            <Control form={form} value={entered?.(form) ?? form.value} onChange={(value) => onChange?.(form, value)} />
            {isChanged?.(form) && (
              <IconButton size="small" icon={RotateCcw} label="Reset to the default" onClick={reset} />
            )}
          </div>
        );
      })}
    </fieldset>
  );
}

type ControlProps = { form: Form; value: Value; onChange(value: Value): void };

function Label({ form }: { form: Form }) {
  return (
    <span className={styles.label}>
      {form.label}
      {form.scope === "notebook" && " (whole notebook)"}
    </span>
  );
}

/** Running at every keystroke would run half-typed values, so the text counts on Enter or on leaving the box. */
function TextBox({ form, value, onChange }: ControlProps) {
  const [draft, setDraft] = useState<string>();
  function commit() {
    if (draft !== undefined && draft !== value) onChange(draft);
    setDraft(undefined);
  }
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: Input is one
    <label className={styles.form}>
      <Label form={form} />
      <Input
        value={draft ?? String(value)}
        title="Enter runs with this value"
        onChange={(event) => setDraft(event.target.value)}
        onBlur={commit}
        onKeyDown={(event) => event.key === "Enter" && commit()}
      />
    </label>
  );
}

function SelectBox({ form, value, onChange }: ControlProps) {
  const offered = form.options.some((option) => option.value === value);
  return (
    // biome-ignore lint/a11y/noLabelWithoutControl: Select is one
    <label className={styles.form}>
      <Label form={form} />
      <Select value={String(offered ? value : form.value)} onChange={(event) => onChange(event.target.value)}>
        {form.options.map((option) => (
          <option key={option.value} value={option.value}>
            {option.label}
          </option>
        ))}
      </Select>
    </label>
  );
}

function CheckBoxes({ form, value, onChange }: ControlProps) {
  const ticked = [value].flat();
  const toggle = (toggled: string) =>
    onChange(form.options.map((option) => option.value).filter((each) => ticked.includes(each) !== (each === toggled)));
  return (
    <fieldset className={styles.form}>
      <legend>
        <Label form={form} />
      </legend>
      <div className={styles.boxes}>
        {form.options.map((option) => (
          <Checkbox key={option.value} checked={ticked.includes(option.value)} onChange={() => toggle(option.value)}>
            {option.label}
          </Checkbox>
        ))}
      </div>
    </fieldset>
  );
}

const CONTROLS = { textbox: TextBox, select: SelectBox, checkbox: CheckBoxes };
