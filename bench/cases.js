// Each case sets one subject beside another. A subject is a function in subjects/, and what to pass to it.
const subject =
  (module, unit) =>
  (name, options = {}, flags = []) => ({ module, name, options, flags, unit });
const calls = subject('calls', 'ns');

const lookups = subject('lookups', 'ns');
const making = subject('making', 'ns');
const starting = subject('starting', 'ms');
const transactions = subject('transactions', 'µs');
const caching = subject('caching', 'ns');
const resilience = subject('resilience', 'ns');
const loadTime = subject('growth', 'ms');
const heap = (name, options) => subject('growth', 'KiB')(name, options, ['--expose-gc']);

const NO_CODE_GENERATION = ['--disallow-code-generation-from-strings'];
const WORK = 'execution(* work(..))';

const tsAspect = (options) => ['ts-aspect', calls('peer', options)];
const inversify = (options) => ['inversify', lookups('peer', options)];
const symfonyStyle = (beans) => ['node-dependency-injection', starting('peer', { beans })];
const advisedByPeers = ['awilix and ts-aspect', making('byPeers')];
const oneInterceptor = ['1 interceptor', calls('advised')];

export const CASES = [
  { name: 'call-1', work: 'call through 1 interceptor', ours: calls('advised'), beside: tsAspect() },
  {
    name: 'call-5',
    work: 'call through 5 interceptors',
    ours: calls('advised', { layers: 5 }),
    beside: tsAspect({ layers: 5 }),
  },
  {
    name: 'call-before-5',
    work: 'call through 5 before advices',
    ours: calls('advised', { advice: 'befores', layers: 5 }),
    beside: tsAspect({ layers: 5 }),
  },
  {
    name: 'call-cycling',
    work: '1 interceptor, each call site cycling over 200 proxies',
    ours: calls('advised', { objects: 200 }),
    beside: tsAspect({ objects: 200 }),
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
    work: 'an `<aop:around>` aspect',
    ours: calls('aspect', { advice: 'arounds', pointcut: WORK }),
    beside: oneInterceptor,
  },
  {
    name: 'call-bound',
    work: 'the same with 2 bound arguments',
    ours: calls('aspect', { advice: 'bindings', pointcut: `${WORK} and args(a, b)` }),
    beside: oneInterceptor,
  },
  {
    name: 'call-reloaded',
    work: 'an `<aop:around>` aspect after 100 reloads have replaced it',
    ours: calls('aspect', { advice: 'arounds', pointcut: WORK, reloads: 100 }),
    beside: ['before them', calls('aspect', { advice: 'arounds', pointcut: WORK })],
  },
  {
    name: 'call-turned-on',
    work: 'the same on a method that had no advice before a reload',
    ours: calls('aspect', { advice: 'arounds', pointcut: WORK, reloads: 1, firstPointcut: 'execution(* other0(..))' }),
    beside: ['advised from the start', calls('aspect', { advice: 'arounds', pointcut: WORK })],
  },
  {
    name: 'call-counted',
    work: 'an `<aop:around>` aspect that has a destroy step',
    ours: calls('aspect', { advice: 'arounds', pointcut: WORK, destroy: 'close' }),
    beside: ['one that has none', calls('aspect', { advice: 'arounds', pointcut: WORK })],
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
  { name: 'make-proxy', work: 'a proxy from a new ProxyFactory, and its first call', ours: making('byFactory') },
  {
    name: 'make-prototype',
    work: 'a prototype ProxyFactoryBean, and its first call',
    ours: making('byContext', { bean: 'explicit' }),
    beside: advisedByPeers,
  },
  {
    name: 'make-advised',
    work: 'a prototype under 24 pointcuts, and its first call',
    ours: making('byContext', { bean: 'automatic' }),
    beside: advisedByPeers,
  },
  {
    name: 'make-request',
    work: '`runInScope`, and a call to an advised request bean through its scoped proxy',
    ours: making('inScope'),
    beside: ['an awilix scope and ts-aspect', making('inPeerScope')],
  },
  {
    name: 'tx-pg',
    work: 'a transaction of two statements on pg',
    ours: transactions('ours'),
    beside: ['hand-written BEGIN and COMMIT', transactions('handWritten')],
  },
  {
    name: 'tx-peer',
    work: 'the same, beside the peer',
    ours: transactions('ours'),
    beside: ['@nestjs-cls/transactional', transactions('peer')],
  },
  {
    name: 'cache-sync',
    work: 'a hit in memory, on a synchronous method with one argument',
    ours: caching('ours'),
    beside: ["lru-cache's `get`", caching('bare')],
  },
  {
    name: 'cache-async',
    work: 'the same on an async method, with a `ttl`',
    ours: caching('oursAsync'),
    beside: ['async-cache-dedupe', caching('peer')],
  },
  {
    name: 'breaker',
    work: 'an async call through a closed circuit breaker',
    ours: resilience('ours'),
    beside: ['cockatiel', resilience('peer')],
  },
  {
    name: 'get-singleton',
    work: '`getBean` of one singleton, in a plain loop',
    ours: lookups('oursPlain'),
    beside: ['inversify', lookups('peerPlain')],
  },
  {
    name: 'get-singletons',
    work: '`getBean` of 24 singletons, each from a site of its own',
    ours: lookups('ours', { prefix: 'shared' }),
    beside: inversify({ prefix: 'shared' }),
  },
  {
    name: 'get-prototype',
    work: '`getBean`, a prototype with a prototype and a singleton as arguments',
    ours: lookups('ours', { prefix: 'consumer' }),
    beside: inversify({ prefix: 'consumer' }),
  },
  {
    name: 'get-unadvised',
    work: 'the same, in a context whose pointcuts match other beans',
    ours: lookups('ours', { prefix: 'consumer', besideAdvice: true }),
    beside: inversify({ prefix: 'consumer' }),
  },
  {
    name: 'start-xml-small',
    work: 'whole process, 10 beans in XML',
    ours: starting('ours', { format: 'xml', beans: 10 }),
    beside: symfonyStyle(10),
  },
  {
    name: 'start-xml-large',
    work: 'whole process, 10,000 beans in XML',
    ours: starting('ours', { format: 'xml', beans: 10_000 }),
    beside: symfonyStyle(10_000),
  },
  {
    name: 'start-advised-small',
    work: 'whole process, 10 beans in XML, all advised',
    ours: starting('ours', { format: 'xml', beans: 10, advised: true }),
    beside: symfonyStyle(10),
  },
  {
    name: 'start-advised-medium',
    work: 'the same, 300 beans',
    ours: starting('ours', { format: 'xml', beans: 300, advised: true }),
    beside: symfonyStyle(300),
  },
  {
    name: 'start-advised-large',
    work: 'the same, 10,000 beans',
    ours: starting('ours', { format: 'xml', beans: 10_000, advised: true }),
    beside: symfonyStyle(10_000),
  },
  {
    name: 'start-generated-small',
    work: 'whole process, 10 beans from a generated module, all advised',
    ours: starting('ours', { format: 'generated', beans: 10, advised: true }),
    beside: symfonyStyle(10),
  },
  {
    name: 'start-generated-medium',
    work: 'the same, 300 beans',
    ours: starting('ours', { format: 'generated', beans: 300, advised: true }),
    beside: symfonyStyle(300),
  },
  {
    name: 'start-yaml-small',
    work: 'whole process, 10 beans in YAML',
    ours: starting('ours', { format: 'yaml', beans: 10 }),
    beside: symfonyStyle(10),
  },
  {
    name: 'start-yaml-large',
    work: 'whole process, 10,000 beans in YAML',
    ours: starting('ours', { format: 'yaml', beans: 10_000 }),
    beside: symfonyStyle(10_000),
  },
  {
    name: 'scale-time',
    work: 'loading 10,000 beans under 20 pointcuts',
    ours: loadTime('timeToLoad', { beans: 10_000 }),
    beside: ['1,000 beans', loadTime('timeToLoad', { beans: 1000 })],
  },
  {
    name: 'scale-heap',
    work: 'the heap that they hold',
    ours: heap('heldByContext', { beans: 10_000 }),
    beside: ['1,000 beans', heap('heldByContext', { beans: 1000 })],
  },
  { name: 'heap-proxies', work: 'heap left by 100,000 dropped prototype proxies', ours: heap('leftByProxies') },
  { name: 'heap-contexts', work: 'heap left by 1,000 closed contexts', ours: heap('leftByContexts') },
];
