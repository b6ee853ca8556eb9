import type { TopLevelSpec } from "vega-lite";
import { ATLAS_JSON } from "./generated/atlas";

/**
 * A map's specification only names the world's `outlines` and `dots`. They are large, so they are added here, by a
 * module that is loaded only for a map. Vega writes on its data, so each map gets a copy.
 */
export const withAtlas = (spec: TopLevelSpec): TopLevelSpec => ({ ...spec, datasets: JSON.parse(ATLAS_JSON) });
