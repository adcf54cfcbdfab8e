import { join } from 'node:path';
import { load } from '../factorybean/container/support.js';
import { writeFiles, xml } from '../support/project.js';

export class Users {
  calls = 0;
  find() {
    this.calls++;
    return 'find';
  }
  count() {
    return 'count';
  }
  async save(gate) {
    await gate;
    return 'save';
  }
}

/** Advice that shows in the result, and writes its life in a log. */
export function tagging() {
  const log = [];
  class Tag {
    name = '';
    calls = 0;
    invoke(call) {
      this.calls++;
      const result = call.proceed();
      const tag = (value) => `${this.name}(${value})`;
      return result instanceof Promise ? result.then(tag) : tag(result);
    }
    around(call) {
      return this.invoke(call);
    }
    async start() {
      await new Promise(setImmediate);
      if (this.name === 'broken') throw new Error('cannot start');
      log.push(`start ${this.name}`);
    }
    stop() {
      log.push(`stop ${this.name}`);
    }
  }
  return { log, Tag };
}

export const USERS = '<bean id="users" class="Users"/>';
export const tag = (id, name = id, more = '') => `<bean id="${id}" class="Tag" p:name="${name}" ${more}/>`;
export const advise = (...pairs) =>
  `<aop:config>${pairs.map(([advice, pointcut]) => `<aop:advisor advice-ref="${advice}" pointcut="${pointcut}"/>`).join('')}</aop:config>`;

/** A context whose `edit` saves another body to its file, and reloads. */
export async function running(body, options = {}, classes = {}) {
  const { log, Tag } = tagging();
  const ctx = await load(body, { Users, Tag, ...classes }, options);
  const save = (next) => writeFiles(ctx.folder, { 'aop.xml': xml(next) });
  const edit = (next) => (save(next), ctx.reload());
  return { ctx, log, save, edit, file: join(ctx.folder, 'aop.xml') };
}

export function gate() {
  let open;
  return Object.assign(new Promise((resolve) => (open = resolve)), { open });
}

export const failureOf = (promise) =>
  promise.then(
    () => new Error('It was accepted.'),
    (error) => error,
  );
