// The keys by which the library's own advice tells the container more than a user's advice can.

/** The key of a method by which ready-made advice says what it does at a site, for explanations. */
export const DETAIL_AT = Symbol('detail at');

/**
 * The key of a method by which ready-made advice gives the interceptor that stands for it at a site, the same each time.
 * A call then looks nothing up, and what the method throws for a site is reported at load.
 */
export const ADVICE_AT = Symbol('advice at');

/** The key of a method by which advice throws if its expressions name what is not in the scope that it is given. */
export const CHECK_SCOPE = Symbol('check scope');

/** The key of a method by which advice throws if a target lacks a method that it is going to call. */
export const CHECK_TARGET = Symbol('check target');

/** The key of a method by which advice goes on with what was counted by the advice that it replaces in a reload. */
export const TAKE_OVER = Symbol('take over');

/**
 * The key of a method by which advice hears that a reload is about to change a chain that it is in. It is given the site,
 * the advice that has applied to the same calls until now, and whether the reload has made it. It gives a step, which
 * is run together with the change. The reload waits for that, and it must not fail.
 */
export const PREPARE_AT = Symbol('prepare at');

/** The key of a method that says when advice answers a site's calls by itself, such as 'on a cache hit', if it ever does. */
export const ANSWERS_AT = Symbol('answers at');

/** The key of a method by which advice says that it has nothing to do at a site, though a pointcut has put it there. */
export const IS_IDLE_AT = Symbol('is idle at');

/** Marks advice that only serves the method's own work, and is no loss to a call that is answered further out. */
export const MAY_BE_SKIPPED = Symbol('may be skipped');

/** Marks advice that acts once on a call, however many of the proxies on its way have it. */
export const ACTS_ONCE = Symbol('acts once');
