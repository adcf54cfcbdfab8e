// Tells the container whether it needs a multicaster, without loading one.
import { hasMethod } from '../../aop/index.js';
import type { Audience, Container, Feature, Multicaster } from '../../seam/index.js';

/** The method by which a bean gets every event. */
export const ON_EVENT = 'onApplicationEvent';

interface Code {
  isDecorated(bean: unknown): boolean;
  create(container: Container, audience: Audience): Multicaster;
}

let code: Code | undefined;

/** Whatever declares a listener imports the multicaster, which calls this. */
export function provideMulticaster(given: Code): void {
  code = given;
}

export const SOURCE: NonNullable<Feature['multicasting']> = {
  listens: (bean) => hasMethod(bean, ON_EVENT) || code?.isDecorated(bean) === true,
  load: () => import('./multicaster.js'),
  create: (container, audience) => code?.create(container, audience),
};
