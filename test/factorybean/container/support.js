import { join } from 'node:path';
import { loadContext } from 'beanweave';
import { project, xml } from '../../support/project.js';

/** Text that starts with `<` is the body of an XML file, and any other a YAML file. */
function prepare(config, { files, attributes, ...options }) {
  const name = config.trimStart().startsWith('<') ? 'aop.xml' : 'aop.yaml';
  const folder = project({ [name]: name === 'aop.xml' ? xml(config, attributes) : config, ...files });
  const warnings = [];
  const loading = loadContext(join(folder, name), { onWarning: (warning) => warnings.push(warning), ...options });
  return { folder, warnings, loading };
}

/** The context, with the warnings that it has given. */
export async function load(config, classes, options = {}) {
  const { folder, warnings, loading } = prepare(config, { classes, ...options });
  return Object.assign(await loading, { warnings, folder });
}

/** The error that a load fails with. Its `text` is the message without the folder. */
export async function refusal(config, classes, options = {}) {
  const { folder, loading } = prepare(config, { classes, ...options });
  const error = await loading.then(
    () => new Error('The configuration was accepted.'),
    (thrown) => thrown,
  );
  return Object.assign(error, { text: error.message.replaceAll(`${folder}/`, '').replaceAll(folder, '.') });
}

/** `CODE line: message` for each problem or warning, on one line. */
export function brief(list) {
  return list?.map(
    ({ code, line, message }) => `${code} ${line}: ${message.replace(/^\S+:\d+:\d+: /, '').replaceAll('\n', ' / ')}`,
  );
}

export function thrownBy(work) {
  try {
    work();
  } catch (error) {
    return error;
  }
}

export const tick = () => new Promise(setImmediate);

export class Box {
  constructor(...args) {
    this.args = args;
  }
}

/** Classes that write what happens to them in one log. */
export function logged() {
  const log = [];
  class Part {
    name = '';
    constructor(needs = undefined) {
      this.needs = needs;
    }
    setBeanName(name) {
      this.name = name;
    }
    work(value) {
      return value;
    }
    open() {
      log.push(`open ${this.name}`);
    }
    shut() {
      log.push(`shut ${this.name}`);
    }
    async start() {
      log.push(`start ${this.name}`);
      await tick();
      log.push(`started ${this.name}`);
    }
    async stop() {
      log.push(`stop ${this.name}`);
      await tick();
      log.push(`stopped ${this.name}`);
    }
    fail() {
      throw new RangeError(`${this.name} is broken`);
    }
  }
  class Spy {
    label = 'spy';
    invoke(invocation) {
      log.push(`${this.label} ${invocation.method.name}`);
      return invocation.proceed();
    }
  }
  return { log, classes: { Part, Spy, Box } };
}
