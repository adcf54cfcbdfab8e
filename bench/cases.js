// Each case sets one subject beside another. A subject is a function in subjects/, and what to pass to it.
const subject =
  (module, unit) =>
  (name, options = {}, flags = []) => ({ module, name, options, flags, unit });
const calls = subject('calls', 'ns');

const NO_CODE_GENERATION = ['--disallow-code-generation-from-strings'];
const WORK = 'execution(* work(..))';

const tsAspect = (options) => ['ts-aspect', calls('peer', options)];
const oneInterceptor = ['1 interceptor', calls('advised')];

/** `limit` is the most that ours may take, as a share of what is beside it. */
export const CASES = [
  { name: 'call-1', work: 'call through 1 interceptor', ours: calls('advised'), beside: tsAspect(), limit: 0.06 },
  {
    name: 'call-5',
    work: 'call through 5 interceptors',
    ours: calls('advised', { layers: 5 }),
    beside: tsAspect({ layers: 5 }),
    limit: 0.5,
  },
  {
    name: 'call-before-5',
    work: 'call through 5 before advices',
    ours: calls('advised', { advice: 'befores', layers: 5 }),
    beside: tsAspect({ layers: 5 }),
    limit: 0.08,
  },
  {
    name: 'call-cycling',
    work: '1 interceptor, each call site cycling over 200 proxies',
    ours: calls('advised', { objects: 200 }),
    beside: tsAspect({ objects: 200 }),
    limit: 0.25,
  },
  {
    name: 'call-floor-1',
    work: '1 interceptor, beside the floor',
    ours: calls('advised'),
    beside: ['1 hand-written wrapper', calls('handWritten')],
  },
  {
    name: 'call-floor-5',
    work: '5 interceptors, beside the floor',
    ours: calls('advised', { layers: 5 }),
    beside: ['5 hand-written wrappers', calls('handWritten', { layers: 5 })],
  },
  { name: 'call-unadvised', work: 'an unadvised method of a proxy', ours: calls('unadvised'), beside: oneInterceptor },
  {
    name: 'call-around',
    work: 'an around aspect',
    ours: calls('aspect', { advice: 'arounds', pointcut: WORK }),
    beside: oneInterceptor,
  },
  {
    name: 'call-bound',
    work: 'an around aspect with 2 bound arguments',
    ours: calls('aspect', { advice: 'bindings', pointcut: `${WORK} and args(a, b)` }),
    beside: oneInterceptor,
  },
  {
    name: 'call-async',
    work: 'an async method through 1 async interceptor',
    ours: calls('advised', { advice: 'asyncInterceptors', async: true }),
    beside: ['1 hand-written async wrapper', calls('handWritten', { async: true })],
  },
  {
    name: 'call-closure-1',
    work: '1 interceptor on the closure engine',
    ours: calls('advised', {}, NO_CODE_GENERATION),
    beside: tsAspect(),
  },
  {
    name: 'call-closure-5',
    work: '5 interceptors on the closure engine',
    ours: calls('advised', { layers: 5 }, NO_CODE_GENERATION),
    beside: tsAspect({ layers: 5 }),
  },
  { name: 'make-proxy', work: 'making a proxy with ProxyFactory, and its first call', ours: calls('making') },
];
