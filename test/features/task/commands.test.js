import { writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { readConfig } from 'beanweave';
import t from 'tap';
import { bundleOf, generate, mainOf, resultOf, typeScriptProject } from '../../cli/generate/support.js';
import { command, node, project, xml } from '../../support/project.js';
import { fileOf } from './support.js';

const modules = {
  'app.js': `import { annotate } from 'beanweave';
    import { Async, Scheduled } from 'beanweave/task';
    export class Office { constructor() { throw new Error('ran'); } nightly() {} poll() {} async mail() {} }
    annotate(Office, 'poll', Scheduled({ fixedRate: 5000 }));
    annotate(Office, 'mail', Async());
    export const connect = () => { throw new Error('ran'); };`,
};
const BODY = `<bean id="office" class="./app.js#Office"/>
<bean id="redis" class="./app.js#connect" factory-method="call"/>
<bean id="lock" class="RedisTaskLock" p:client-ref="redis"/>
<task:executor id="mailers" pool-size="5-25" queue-capacity="100" rejection-policy="CALLER_RUNS"/>
<task:scheduler id="one" pool-size="1"/>
<task:scheduled-tasks scheduler="one">
  <task:scheduled ref="office" method="nightly" cron="0 30 2 29 2 *" zone="Europe/Berlin" lock="lock" scope="request"/>
</task:scheduled-tasks>
<task:annotation-driven executor="mailers"/>`;
const file = fileOf(BODY, modules);
const run = (...args) => node(dirname(file), command, ...args);

t.test('the commands know of jobs, and run none', async (t) => {
  const misspelt = fileOf(BODY.replace('"nightly"', '"nighly"'), modules);
  const [valid, invalid, explained, graph, converted] = await Promise.all([
    run('validate', '--strict', 'app.xml'),
    run('validate', misspelt),
    run('explain', 'app.xml'),
    run('graph', 'app.xml'),
    run('convert', 'app.xml'),
  ]);
  t.match(valid, { status: 0, stderr: /^$/ });
  t.match(invalid, { status: 1, stderr: "Did you mean 'nightly'?" });
  t.match(
    explained.stdout,
    /office.nightly: cron 0 30 2 29 2 \* in Europe\/Berlin +app.xml:8:3\n +next runs: (\w{3} 2\d{3}-02-29 02:30:00(, |\n)){3} +scope: request\n +lock: lock\n +scheduler: one\n/,
  );
  t.match(explained.stdout, /office.poll: fixed rate of 5000 ms .*\n +next runs: 0, 5000, 10000 ms after the start/);
  t.match(explained.stdout, "runs after its caller goes on, on the executor 'mailers'");
  t.match(graph.stdout, /n0\["office<br>.*nightly.*cron 0 30 2 29 2/);
  t.match(graph.stdout, 'n0 -->|"lock of nightly"| n2');
  const yaml = join(dirname(file), 'app.yaml');
  writeFileSync(yaml, converted.stdout);
  const asText = (document) => JSON.stringify(document, (_, value) => (typeof value === 'number' ? `${value}` : value));
  t.equal(asText(await readConfig(yaml)), asText(await readConfig(file)));
});

t.test('only a config that has jobs loads their code, and they keep the process alive until close()', async (t) => {
  const hooks = `export const load = async (url, context, next) => {
    const loaded = await next(url, context);
    if (url.includes('croner') || String(loaded.source).includes('beanweave_task_lock')) process._rawDebug('loaded');
    return loaded;
  };`;
  const main = `import { register } from 'node:module'; register('./hooks.js', import.meta.url);
    const { loadContext } = await import('beanweave');
    await loadContext('plain.xml');
    process._rawDebug('plain');
    const job = { export: { run() { void ctx.close().then(() => process._rawDebug('closed')); } } };
    const scheduled = [{ ref: 'job', method: 'run', fixedRate: 3600000, initialDelay: 50 }, { ref: 'job', method: 'run', cron: '@yearly' }];
    const ctx = await loadContext({ beans: { job }, scheduled });`;
  const folder = project({ 'hooks.js': hooks, 'main.js': main, 'plain.xml': xml('<bean class="Map"/>') });
  t.match(await node(folder, 'main.js'), { status: 0, stderr: /^plain\n(loaded\n)+closed\n$/ });
});

t.test('jobs and Async() methods run in a minified bundle of a generated module', async (t) => {
  const folder = typeScriptProject({
    'src/office.ts': `
      import { Async, Scheduled } from 'beanweave/task';
      export class Office {
        readonly log: string[] = [];
        ready = new Promise<void>((resolve) => (this.tell = resolve));
        declare tell: () => void;
        @Scheduled({ fixedDelay: '\${delay:3600000}' })
        poll(): void { this.log.push('poll'); }
        tidy(): void { this.log.push('tidy'); this.tell(); }
        @Async('mailers')
        async mail(): Promise<void> { this.log.push('mail'); }
      }`,
    'aop.yaml': `
      beans:
        office: { class: ./src/office.ts#Office }
        mailers: { class: ThreadPoolTaskExecutor, properties: { poolSize: 2 } }
      scheduled: [{ ref: office, method: tidy, cron: '* * * * * *' }]
      taskAnnotationDriven: true`,
    'src/main.ts': mainOf(`
      const office = ctx.getBean('office') as any;
      await office.ready;
      const mailing = office.mail();
      office.log.push('caller');
      await ctx.close();
      await mailing;
      return office.log.sort((a: string, b: string) => Number(b === 'poll') - Number(a === 'poll'));`),
  });
  t.match(await generate(folder), { status: 0, stderr: /^$/ });
  t.strictSame(resultOf(await (await bundleOf(folder))()), ['poll', 'tidy', 'caller', 'mail']);
});
