// Reads the scripts, and turns `initializeDatabase` into an ordinary bean.
import { LONGEST_TIMER } from '../../aop/index.js';
import { builtInDefinition, literal, quoteAll, type BlockReader, type Declarations } from '../../seam/index.js';
import { FAILURE_RULES, type InitializeDatabase } from './document.js';
import { DataSourceInitializer } from './initializer.js';
import type { Plan, Script } from './run-scripts.js';

const DEFAULT_TIMEOUT = 300;

function scriptsOf(reader: BlockReader, settings: InitializeDatabase, execution: string): Script[] {
  const chosen = settings.scripts.filter((script) => (script.execution ?? 'INIT') === execution);
  return chosen.flatMap((script) => {
    const location = reader.written(script, 'location');
    const separator = reader.fill(script.separator ?? settings.separator ?? ';', location?.place) || ';';
    const files = location ? reader.texts(location, reader.written(script, 'encoding')?.text) : [];
    return files.map(({ path, text }) => ({ path, text, separator }));
  });
}

function rulesOf(reader: BlockReader, settings: InitializeDatabase): Omit<Plan, 'scripts'> | undefined {
  const refuse = (key: string, wanted: string): undefined =>
    reader.refuse('BW_INVALID_VALUE', `'${key}' needs ${wanted}.`, reader.positions.ofValue(settings, key));
  const given = reader.written(settings, 'ignoreFailures')?.text ?? 'NONE';
  const ignoreFailures = FAILURE_RULES.find((rule) => rule === given);
  if (!ignoreFailures) return refuse('ignoreFailures', quoteAll(FAILURE_RULES, 'or'));
  const timeout = (reader.converted(settings, 'timeout', 'number') as number | undefined) ?? DEFAULT_TIMEOUT;
  const longest = Math.floor(LONGEST_TIMER / 1000);
  return timeout > 0 && timeout <= longest
    ? { ignoreFailures, timeout }
    : refuse('timeout', `seconds above 0 and up to ${longest}`);
}

export function declareInitializer(
  reader: BlockReader,
  settings: InitializeDatabase,
  declarations: Declarations,
): void {
  if (reader.converted(settings, 'enabled', 'boolean') === false) return;
  const { problems } = reader;
  const place = reader.positions.of(settings);
  const dataSource = reader.written(settings, 'dataSource') ?? { text: 'dataSource', place };
  const rules = rulesOf(reader, settings);
  const [atStart, atClose] = [scriptsOf(reader, settings, 'INIT'), scriptsOf(reader, settings, 'DESTROY')];
  if (!rules || reader.problems > problems) return;
  const definition = builtInDefinition(
    DataSourceInitializer,
    declarations.generateName('jdbc:initialize-database'),
    place,
    {
      dataSource: { kind: 'ref', name: dataSource.text, place: dataSource.place },
      atStart: literal({ ...rules, scripts: atStart }, place),
      atClose: literal({ ...rules, scripts: atClose }, place),
    },
  );
  declarations.add({ ...definition, internal: true });
}
