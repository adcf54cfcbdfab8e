import { defineAnnotation } from 'beanweave';
import { Forbidden } from '../errors.js';
import type { Caller, Role } from './caller.js';

interface Requirement {
  role: Role;
}

/** Only a caller who has the role may call this method. */
export const Requires = defineAnnotation<Requirement>('security.Requires');

export class Guard {
  constructor(private readonly caller: Caller) {}

  check(requires: Requirement): void {
    if (!this.caller.roles.includes(requires.role)) throw new Forbidden(`This needs the role '${requires.role}'.`);
  }
}
