import { RELEASED_WITH, RESULT } from "../../contracts/contract.js";
import { closed, DISPOSERS, MOVED, type Resource } from "../../contracts/states.js";
import { acquires, gives, keeps, releases, spends, stores, type Library, type Model } from "../model.js";

const afterRelease = { ...closed("disposed", "dispose", "disposeAsync"), tells: { disposed: true } };

const STACKS: readonly Resource[] = [
  { name: "DisposableStack", releasers: ["dispose"], declaration: "using", afterRelease },
  { name: "AsyncDisposableStack", releasers: ["disposeAsync"], declaration: "await using", afterRelease },
];

/** The methods that release a resource of the platform or of a package. */
export function releasersOf({ name, releasers, afterRelease }: Resource): Model {
  return { calls: [...releasers, ...DISPOSERS], of: [name], ...releases("this", afterRelease) };
}

export const DISPOSAL: Library = {
  resources: STACKS,
  models: STACKS.flatMap((stack): Model[] => [
    { calls: [`new ${stack.name}`], effects: acquires(stack), throws: false },
    releasersOf(stack),
    {
      calls: ["move"],
      of: [stack.name],
      effects: [spends("this", { ...MOVED, harmless: afterRelease.harmless }), ...acquires(stack)],
      throws: false,
    },
    {
      calls: ["use", "adopt"],
      of: [stack.name],
      effects: [keeps(0), gives([0]), stores([RESULT, RELEASED_WITH], ["this"])],
      throws: false,
    },
  ]),
};
