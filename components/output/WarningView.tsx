import { createContext, useContext } from "react";
import { Button, Notice } from "@/components/ui";
import { DOUBTFUL_FIELDS } from "@/engine/core/plan/log-fields";

/** Opens the fields of the paragraph's log. Absent where there is no engine to ask, as in a report. */
export const CheckFields = createContext<((file?: string) => void) | undefined>(undefined);

/** A warning about one file opens with its name in quotes. */
const fileIn = (message: string) => /^"(.+?)" /s.exec(message)?.[1];

export function WarningView({ code, message }: { code: string; message: string }) {
  const check = useContext(CheckFields);
  const action = check && code === DOUBTFUL_FIELDS && (
    <Button size="small" onClick={() => check(fileIn(message))}>
      Check fields
    </Button>
  );
  return (
    <Notice tone="warning" actions={action}>
      {message}
    </Notice>
  );
}
