/** What a file of commands imports. */
export { DesignObject, type ObjectKind, ObjectList, PropertyHolder, Selection } from "../objects/objects.ts";
export { defineProperty, type Property } from "../objects/properties.ts";
export { type Argument, arg, SDC_VERSIONS, type SdcVersion } from "./argument.ts";
export type { Call } from "./call.ts";
export { type Command, type CommandGroup, defineCommand, type Parsed } from "./command.ts";
export { PATH_EXCLUSIVE, pathOptions, pathPoints, pathSpecification } from "./path-options.ts";
export { sceneOptions, selectScene, selectScenes } from "./scene-options.ts";
export type { Shell } from "./shell.ts";
