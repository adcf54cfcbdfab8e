let latest = performance.now();

/** `performance.now()`, except that no two calls give the same, so that moments also tell what came first. */
export function moment(): number {
  return (latest = Math.max(performance.now(), latest * (1 + Number.EPSILON)));
}
