// A whole process that reads its beans, makes all of them and exits. Each bean takes an earlier one and some text.
import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { join } from 'node:path';
import { median, SERVICES, times } from '../application.js';
import { xmlOf } from '../contexts.js';

const PARTS = `exports.made = 0;\n${times(
  SERVICES,
  (n) => `exports.Part${n} = class Part${n} { constructor(parent) { this.parent = parent; exports.made++; } };`,
).join('\n')}`;

const partOf = (at) => `Part${at % SERVICES}`;
const parentOf = (at) => `bean${at >> 1}`;

const FORMATS = {
  xml: (beans) =>
    xmlOf(
      times(beans, (at) =>
        [
          `<bean id="bean${at}" class="./parts.cjs#${partOf(at)}">`,
          at > 0 ? `  <constructor-arg ref="${parentOf(at)}"/>` : '',
          `  <property name="label" value="part ${at}"/>`,
          '</bean>',
        ].join('\n'),
      ),
    ),
  yaml: (beans) =>
    `beans:\n${times(
      beans,
      (at) => `  bean${at}:
    class: ./parts.cjs#${partOf(at)}
    args: [${at > 0 ? `{ ref: ${parentOf(at)} }` : ''}]
    properties: { label: part ${at} }\n`,
    ).join('')}`,
};

const peerYaml = (beans) =>
  `services:\n${times(
    beans,
    (at) => `  bean${at}:
    class: ./parts.cjs
    main: ${partOf(at)}
    arguments: [${at > 0 ? `'@${parentOf(at)}'` : ''}]
    properties: { label: part ${at} }\n`,
  ).join('')}`;

function timeProcess(folder, beans, files) {
  for (const [name, text] of Object.entries({ ...files, 'parts.cjs': PARTS })) writeFileSync(join(folder, name), text);
  const run = () => {
    const start = performance.now();
    const printed = execFileSync(process.execPath, ['main.mjs'], { cwd: folder, encoding: 'utf8' });
    const elapsed = performance.now() - start;
    assert.equal(printed, `${beans} part 4\n`);
    return elapsed;
  };
  return median(times(5, run));
}

export function ours({ folder, format, beans }) {
  return timeProcess(folder, beans, {
    [`beans.${format}`]: FORMATS[format](beans),
    'main.mjs': `import { loadContext } from '${import.meta.resolve('../../dist/bundle/index.js')}';
      import parts from './parts.cjs';
      const context = await loadContext('beans.${format}');
      console.log(String(parts.made), context.getBean('bean9').parent.label);`,
  });
}

export function peer({ folder, beans }) {
  const entry = createRequire(import.meta.url).resolve('node-dependency-injection');
  return timeProcess(folder, beans, {
    'services.yaml': peerYaml(beans),
    'main.mjs': `import { createRequire } from 'node:module';
      import { resolve } from 'node:path';
      import parts from './parts.cjs';
      const { ContainerBuilder, YamlFileLoader } = createRequire(import.meta.url)(${JSON.stringify(entry)});
      const container = new ContainerBuilder();
      await new YamlFileLoader(container).load(resolve('services.yaml'));
      await container.compile();
      console.log(String(parts.made), container.get('bean9').parent.label);`,
  });
}
