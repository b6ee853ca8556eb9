import { countsByForwarded } from "@/engine/notebook/explore/forwarded-switch";
import { useNotebook, useSession } from "../notebook/context";
import type { SwitchProps } from "../output/forwarded-link";
import { Checkbox } from "../ui";
import { turnForwarded } from "./filter-actions";

export function ForwardedSwitch({ header, children }: SwitchProps) {
  const session = useSession();
  const isOn = useNotebook(({ notebook }) => countsByForwarded(notebook));
  if (isOn === undefined) {
    return (
      <>
        To count clients by the forwarded address, replace <code>ip_address</code> with{" "}
        <code>client_ip(ip_address, {header})</code> where the log is read.
      </>
    );
  }
  return (
    <Checkbox role="switch" checked={isOn} onChange={() => turnForwarded(session, header)}>
      {children}
    </Checkbox>
  );
}
