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
  /** The decorators are advice, and do nothing on a bean that gets no proxy. */
  readonly needsProxy?: boolean;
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

const NO_PROXY =
  'A configuration class, an aspect, advice or a post-processor gets no proxy. Move those methods to another bean.';

/** Each problem completes a sentence that starts with the bean. */
export function switchedOffIn(type: Class, registry: Registry, getsNoProxy: () => boolean): string[] {
  return [...switches].flatMap(([annotation, decoratorSwitch]) => {
    if (!isUsedIn(type, annotation)) return [];
    const problem = `has ${annotation.annotationName.split('.').at(-1)} decorators, which do nothing.`;
    if (!isOn(decoratorSwitch, registry)) return `${problem}\n${decoratorSwitch.fix}`;
    return decoratorSwitch.needsProxy && getsNoProxy() ? `${problem}\n${NO_PROXY}` : [];
  });
}
