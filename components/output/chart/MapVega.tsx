import { type ComponentProps, useMemo } from "react";
import { withAtlas } from "@/engine/notebook/display/plot/atlas";
import Vega from "./Vega";

/** The only module that loads the world's outlines. */
export default function MapVega({ spec, ...props }: ComponentProps<typeof Vega>) {
  return <Vega spec={useMemo(() => withAtlas(spec), [spec])} {...props} />;
}
