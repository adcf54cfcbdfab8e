// Runs the scripts as the data source's bean is made, so that no other bean can get hold of that before them.
import {
  BuiltInContext,
  builtInDefinition,
  defineBuiltIns,
  literal,
  propertyOf,
  scopeOf,
  SUBSTITUTION,
  type BeanDefinition,
  type Container,
  type Substitution,
  type Task,
} from '../../seam/index.js';
import { runScripts, type Plan } from './run-scripts.js';

function dataSourceNameOf(initializer: BeanDefinition): string {
  return (propertyOf(initializer, 'dataSource')!.value as { readonly name: string }).name;
}

/** A rehearsal runs nothing. */
function runFor(bean: object, client: unknown, plan: Plan): Promise<void> | undefined {
  let running: Promise<void> | undefined;
  if (plan.scripts.length > 0)
    BuiltInContext.of(bean).container.stage.perform(() => void (running = runScripts(client, plan)));
  return running;
}

/** Making one runs the scripts, and has the container wait for them. */
class ScriptRun {
  client: unknown;
  plan!: Plan;

  afterPropertiesSet(): Promise<void> | undefined {
    return runFor(this, this.client, this.plan);
  }
}

export class DataSourceInitializer {
  dataSource: unknown;
  atStart!: Plan;
  atClose!: Plan;

  static [SUBSTITUTION](container: Container, definition: BeanDefinition): Substitution {
    const { name, place } = definition;
    const dataSource = container.registry.own(dataSourceNameOf(definition));
    return {
      // A fake has no database behind it.
      replaced: dataSource?.fake ? undefined : dataSource,
      *substituteFor(client): Task {
        const values = { client: literal(client, place), plan: propertyOf(definition, 'atStart')!.value };
        yield* container.makeUnkept({ ...builtInDefinition(ScriptRun, name, place, values), internal: true }, []);
        return client;
      },
    };
  }

  afterPropertiesSet(): Promise<void> | undefined {
    const context = BuiltInContext.of(this);
    const { container, definition } = context;
    const own = container.registry.own(dataSourceNameOf(definition));
    // The data source of a parent context has been made already.
    if (!own) return runFor(this, this.dataSource, this.atStart);
    if (own.fake) this.atClose = { ...this.atClose, scripts: [] };
    if (scopeOf(own) === 'singleton') return undefined;
    const problem = `needs a singleton as its data source, and '${own.name}' has the scope '${scopeOf(own)}'.`;
    throw context.error('BW_INVALID_DEFINITION', problem, 'dataSource');
  }

  async [Symbol.asyncDispose](): Promise<void> {
    await runFor(this, this.dataSource, this.atClose);
  }
}

// No file names these.
defineBuiltIns(undefined, {
  ScriptRun: { type: ScriptRun, properties: { client: 'anything', plan: 'anything' } },
  DataSourceInitializer: {
    type: DataSourceInitializer,
    properties: { dataSource: 'object', atStart: 'anything', atClose: 'anything' },
    fixedAs: 'a list of SQL scripts',
  },
});
