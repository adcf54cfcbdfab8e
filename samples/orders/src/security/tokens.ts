import { createHash, timingSafeEqual } from 'node:crypto';
import type { Role } from './caller.js';

const digest = (text: string): Buffer => createHash('sha256').update(text).digest();

/** Knows one token for each role. Put your identity provider here. */
export class Tokens {
  constructor(private readonly tokens: Record<Role, string>) {}

  rolesOf(authorization = ''): Role[] {
    const isFor = (role: Role): boolean =>
      timingSafeEqual(digest(authorization), digest(`Bearer ${this.tokens[role]}`));
    if (isFor('staff')) return ['staff', 'customer'];
    return isFor('customer') ? ['customer'] : [];
  }
}
