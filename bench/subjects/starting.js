// A whole process that reads its beans, makes all of them and exits. Each bean takes an earlier one and some text.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { median, SERVICES, times } from '../application.js';
import { PACKAGE } from '../build.js';
import { xmlOf } from '../contexts.js';

const require = createRequire(import.meta.url);

/** Node reads the certificates that this names as it starts, which is no part of either library's time. */
const ENVIRONMENT = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };

const part = (n) => `exports.Part${n} = class Part${n} {
  constructor(parent) { this.parent = parent; exports.made++; }
  describe() { return this.label; }
  rename(label) { this.label = label; }
  async save(store) { await store.put(this.label); }
};`;

const PARTS = `exports.made = 0;
exports.advised = 0;
exports.Counter = class Counter { count(call) { exports.advised++; return call.proceed(); } };
${times(SERVICES, part).join('\n')}`;

const POINTCUT = 'execution(* Part*.*(..))';
const partOf = (at) => `Part${at % SERVICES}`;
const parentOf = (at) => `bean${at >> 1}`;

const xmlBean = (at) => `<bean id="bean${at}" class="./parts.cjs#${partOf(at)}">
  ${at > 0 ? `<constructor-arg ref="${parentOf(at)}"/>` : '<constructor-arg><null/></constructor-arg>'}
  <property name="label" value="part ${at}"/>
</bean>`;

const XML_ADVICE = `<bean id="counter" class="./parts.cjs#Counter"/>
<aop:config>
  <aop:aspect ref="counter"><aop:around method="count" pointcut="${POINTCUT}"/></aop:aspect>
</aop:config>`;

const yamlBean = (at) => `  bean${at}:
    class: ./parts.cjs#${partOf(at)}
    args: [${at > 0 ? `{ ref: ${parentOf(at)} }` : 'null'}]
    properties: { label: part ${at} }\n`;

const peerService = (at) => `  bean${at}:
    class: ./parts.cjs
    main: ${partOf(at)}
    arguments: [${at > 0 ? `'@${parentOf(at)}'` : ''}]
    properties: { label: part ${at} }\n`;

const xmlFile = (beans, advised) => xmlOf([...times(beans, xmlBean), ...(advised ? [XML_ADVICE] : [])]);

function runNode(folder, ...args) {
  return execFileSync(process.execPath, args, { cwd: folder, encoding: 'utf8', env: ENVIRONMENT });
}

/** A project of its own, with this package installed. */
function newProject(parent) {
  const folder = mkdtempSync(join(parent, 'start-'));
  mkdirSync(join(folder, 'node_modules'));
  symlinkSync(PACKAGE, join(folder, 'node_modules', 'beanweave'), 'junction');
  writeFileSync(join(folder, 'package.json'), '{ "type": "module" }');
  writeFileSync(join(folder, 'parts.cjs'), PARTS);
  return folder;
}

/** Each writes a configuration, and returns the source that declares it as `config`. */
const FORMATS = {
  xml(folder, beans, advised) {
    writeFileSync(join(folder, 'beans.xml'), xmlFile(beans, advised));
    return `const config = 'beans.xml';`;
  },
  yaml(folder, beans) {
    writeFileSync(join(folder, 'beans.yaml'), `beans:\n${times(beans, yamlBean).join('')}`);
    return `const config = 'beans.yaml';`;
  },
  generated(folder, beans, advised) {
    FORMATS.xml(folder, beans, advised);
    runNode(folder, join(PACKAGE, 'dist/bundle/cli.js'), 'generate', 'beans.xml', '--out', 'beans.ts');
    const compilerOptions = { module: 'esnext', target: 'es2022' };
    const source = readFileSync(join(folder, 'beans.ts'), 'utf8');
    const { outputText } = require('typescript').transpileModule(source, { compilerOptions });
    writeFileSync(join(folder, 'beans.js'), outputText);
    return `import { config } from './beans.js';`;
  },
};

function timeProcess(folder, expected) {
  const run = () => {
    const start = performance.now();
    const printed = runNode(folder, 'main.js');
    const elapsed = performance.now() - start;
    assert.equal(printed, expected);
    return elapsed;
  };
  return median(times(5, run));
}

/** With `advised`, every bean has a proxy. The process that is timed calls one, and another process calls them all. */
export function ours({ folder: parent, format, beans, advised = false }) {
  const folder = newProject(parent);
  const start = `import { loadContext } from 'beanweave';
    import parts from './parts.cjs';
    ${FORMATS[format](folder, beans, advised)}
    const context = await loadContext(config, { strict: true });`;
  writeFileSync(
    join(folder, 'main.js'),
    `${start}\nconsole.log(String(parts.made), context.getBean('bean9').parent.describe(), String(parts.advised));`,
  );
  writeFileSync(
    join(folder, 'check.js'),
    `${start}
    for (let at = 0; at < ${beans}; at++) context.getBean('bean' + at).describe();
    console.log(String(parts.advised));`,
  );
  assert.equal(runNode(folder, 'check.js'), `${advised ? beans : 0}\n`);
  return timeProcess(folder, `${beans} part 4 ${advised ? 1 : 0}\n`);
}

export function peer({ folder: parent, beans }) {
  const folder = newProject(parent);
  const entry = require.resolve('node-dependency-injection');
  writeFileSync(join(folder, 'services.yaml'), `services:\n${times(beans, peerService).join('')}`);
  writeFileSync(
    join(folder, 'main.js'),
    `import { createRequire } from 'node:module';
    import { resolve } from 'node:path';
    import parts from './parts.cjs';
    const { ContainerBuilder, YamlFileLoader } = createRequire(import.meta.url)(${JSON.stringify(entry)});
    const container = new ContainerBuilder();
    await new YamlFileLoader(container).load(resolve('services.yaml'));
    await container.compile();
    console.log(String(parts.made), container.get('bean9').parent.describe());`,
  );
  return timeProcess(folder, `${beans} part 4\n`);
}
