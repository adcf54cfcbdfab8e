// A feature's decorators do nothing until the configuration turns them on, and the rehearsal warns of that.
import { annotatedMembers, findAnnotation, type AnnotationType } from '../../aop/types/annotations.js';
import { lineageOf, type Class } from '../../aop/types/type.js';
import { withInnerBeans } from './references.js';
import type { Registry } from './registry.js';

export interface DecoratorSwitch {
  /** The built-in that reads the decorators. The switch is on where a bean has this class. */
  readonly reader: Class;
  /** The sentence that says how to turn it on. */
  readonly fix: string;
}

const switches = new Map<AnnotationType, DecoratorSwitch>();

export function needsSwitch(annotations: readonly AnnotationType[], decoratorSwitch: DecoratorSwitch): void {
  for (const annotation of annotations) switches.set(annotation, decoratorSwitch);
}

function isUsedIn(type: Class, annotation: AnnotationType): boolean {
  return lineageOf(type).some((owner) =>
    [undefined, ...annotatedMembers(owner)].some((member) => findAnnotation(annotation, owner, member)),
  );
}

function isOn({ reader }: DecoratorSwitch, registry: Registry): boolean {
  const all = [...registry.definitions()].flatMap((definition) => withInnerBeans(definition, registry));
  return all.some(({ className }) => className?.type === reader);
}

/** Each problem completes a sentence that starts with the bean. */
export function switchedOffIn(type: Class, registry: Registry): string[] {
  return [...switches]
    .filter(([annotation, decoratorSwitch]) => isUsedIn(type, annotation) && !isOn(decoratorSwitch, registry))
    .map(
      ([{ annotationName }, { fix }]) =>
        `has ${annotationName.split('.').at(-1)} decorators, which do nothing.\n${fix}`,
    );
}
