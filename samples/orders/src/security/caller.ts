export type Role = 'customer' | 'staff';

/** Whoever sent the current request. */
export class Caller {
  roles: readonly Role[] = [];
}
