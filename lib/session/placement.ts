import type { Layout } from "../design/layout.ts";
import type { Placement } from "../design/placement.ts";
import { NO_TECHNOLOGY, type Technology } from "../formats/lef/model.ts";
import { defineSlot } from "./slot.ts";

/** Where the linked design's instances are, from a DEF, nextpnr or a vendor's files. */
export const placementSlot = defineSlot<Placement | undefined>("design", () => undefined);

/** The DEF behind the placement, if there is one. */
export const layoutSlot = defineSlot<Layout | undefined>("design", () => undefined);

/** All the LEF files that have been read. */
export const technologySlot = defineSlot<Technology>("session", () => NO_TECHNOLOGY);
