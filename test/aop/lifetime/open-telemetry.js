import { symlinkSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { loadContext } from 'beanweave';
import t from 'tap';
import { command, emptyFolder, node, root, writeFiles, xml } from '../../support/project.js';
import { Eventual, gate, nextTurn, proxyOf, settle, shortTimeout, TIMED_OUT } from './support.js';

const clients = join(root, 'test/clients');
const require = createRequire(join(clients, 'package.json'));
const { SpanStatusCode, trace } = require('@opentelemetry/api');
const { InMemorySpanExporter, NodeTracerProvider, SimpleSpanProcessor } = require('@opentelemetry/sdk-trace-node');

const exporter = new InMemorySpanExporter();
new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register();

class Orders {
  static signatures = { signed: { returns: 'Promise' } };
  plain(work) {
    return work();
  }
  signed(work) {
    return work();
  }
  async declared(work) {
    return work();
  }
}

const configWith = (settings = '', more = '') =>
  xml(`<bean id="spans" class="OpenTelemetryInterceptor" ${settings}/><bean id="orders" class="shop.Orders"/>${more}
    <aop:config><aop:advisor advice-ref="spans" pointcut="bean(orders)"/></aop:config>`);

/** A project that has the API, which beanweave's own folder does not. */
function projectWithApi(files) {
  const folder = emptyFolder(files);
  const modules = writeFiles(join(folder, 'node_modules'), {});
  symlinkSync(join(clients, 'node_modules/@opentelemetry'), join(modules, '@opentelemetry'), 'junction');
  symlinkSync(root, join(modules, 'beanweave'), 'junction');
  return folder;
}

async function traced(settings, more, classes) {
  const file = join(projectWithApi({ 'aop.xml': configWith(settings, more) }), 'aop.xml');
  const ctx = await loadContext(file, { classes: { 'shop.Orders': Orders, ...classes } });
  exporter.reset();
  return { ctx, orders: ctx.getBean('orders') };
}

const finished = () => exporter.getFinishedSpans();

/** The name of each finished span, and its parent's. */
function tree() {
  const nameOf = (id) => finished().find((span) => span.spanContext().spanId === id)?.name;
  return finished().map(({ name, parentSpanContext }) => `${name} < ${nameOf(parentSpanContext?.spanId) ?? 'root'}`);
}

t.test('a call has an active span, named after its method, with no arguments', async (t) => {
  const { orders } = await traced();
  const active = orders.plain(() => trace.getActiveSpan(), 'secret');
  const [{ name, attributes, status, instrumentationScope }] = finished();
  t.strictSame(
    [name, attributes, status.code, instrumentationScope.name, finished()[0] === active],
    ['Orders.plain', { 'code.function.name': 'shop.Orders.plain' }, SpanStatusCode.UNSET, 'beanweave', true],
  );
});

t.test('arguments are recorded when asked for', async (t) => {
  (await traced('p:recordArguments="true" p:tracerName="shop"')).orders.plain(Object, { id: 7 });
  const [{ attributes, instrumentationScope }] = finished();
  t.strictSame(
    [attributes['beanweave.arguments'], instrumentationScope.name],
    [['[Function: Object]', '{ id: 7 }'], 'shop'],
  );
});

t.test('spans nest across await, and end when the call has settled', async (t) => {
  const [{ orders }, held] = [await traced(), gate()];
  const calls = [
    orders.declared(() => held.opened.then(() => orders.plain(Object))),
    orders.signed(() => new Eventual(held.wait)),
  ];
  await settle();
  t.strictSame(tree(), []);
  held.open();
  await Promise.all(calls);
  t.strictSame(tree().sort(), ['Orders.declared < root', 'Orders.plain < Orders.declared', 'Orders.signed < root']);
});

t.test("a generator's span lasts until it ends, and is active only inside it", async (t) => {
  const { orders } = await traced();
  const rows = orders.signed(async function* () {
    await nextTurn();
    yield orders.plain(Object);
  });
  await rows.next();
  await orders.declared(Object);
  await rows.next();
  t.strictSame(tree(), ['Orders.plain < Orders.signed', 'Orders.declared < root', 'Orders.signed < root']);
  t.throws(
    () => [
      ...orders.plain(function* () {
        yield JSON.parse('{');
      }),
    ],
    SyntaxError,
  );
  t.equal(finished().at(-1).attributes['error.type'], 'SyntaxError');
});

t.test('the span of a call ends if its generator comes after a timeout', async (t) => {
  const [{ orders }, held] = [await traced(), gate()];
  const rows = function* () {};
  await t.rejects(
    proxyOf(orders, shortTimeout()).declared(() => held.opened.then(rows)),
    TIMED_OUT,
  );
  held.open();
  await settle();
  t.strictSame(tree(), ['Orders.declared < root']);
});

t.test('a failure sets the status and error.type, and its stack is recorded once', async (t) => {
  class OutOfStock extends Error {}
  const { orders } = await traced();
  const throwing = (thrown) => () => {
    throw thrown;
  };
  await t.rejects(
    orders.declared(() => orders.plain(throwing(new OutOfStock('No tea.')))),
    /No tea/,
  );
  t.throws(() => orders.plain(throwing({ message: 'secret' })));
  t.strictSame(
    finished().map(({ status, attributes, events }) => [
      status.code,
      status.message,
      attributes['error.type'],
      events.length,
    ]),
    [
      [SpanStatusCode.ERROR, 'No tea.', 'OutOfStock', 1],
      [SpanStatusCode.ERROR, 'No tea.', 'OutOfStock', 0],
      [SpanStatusCode.ERROR, undefined, '_OTHER', 0],
    ],
  );
});

t.test('a lazy singleton does not join the trace of the call that first needs it', async (t) => {
  class Feed {
    span = trace.getActiveSpan();
  }
  const { ctx, orders } = await traced('', '<bean id="feed" class="Feed" lazy-init="true"/>', { Feed });
  t.equal(orders.plain(() => ctx.getBean('feed')).span, undefined);
});

t.test('without the package, a load and validate say what to install', async (t) => {
  const folder = emptyFolder({
    'aop.xml': xml('<bean id="spans" class="OpenTelemetryInterceptor" lazy-init="true"/>'),
  });
  const message = /aop\.xml:2:1[^]*needs the package '@opentelemetry\/api'[^]*npm install @opentelemetry\/api/;
  await t.rejects(loadContext(join(folder, 'aop.xml')), { code: 'BW_CLASS_NOT_FOUND', message });
  const { status, stdout, stderr } = await node(folder, command, 'validate', 'aop.xml');
  t.match([status, stdout + stderr], [1, message]);
});

t.test('without a container, the package is found from where the program runs', async (t) => {
  const main = `import { OpenTelemetryInterceptor, ProxyFactory } from 'beanweave';
    const factory = new ProxyFactory(Math);
    factory.addAdvice(new OpenTelemetryInterceptor({ tracerName: 'sums' }));
    console.log(factory.getProxy().max(1, 2));`;
  t.strictSame(await node(projectWithApi({ 'main.mjs': main }), 'main.mjs'), { status: 0, stdout: '2\n', stderr: '' });
});
