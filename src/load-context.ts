import { isBetween, LONGEST_TIMER } from './aop/interceptors/configurable.js';
import type { Class } from './aop/types/type.js';
import { noteWhoLoads } from './config/classes/vite.js';
import type { GeneratedConfig } from './config/generated/config.js';
import { judgeLoad } from './config/loading/judge-load.js';
import {
  invalidArgument,
  toPath,
  toSettings,
  type ConfigOptions,
  type FileLocation,
} from './config/loading/options.js';
import { readConfigFile } from './config/reading/read-config.js';
import { ApplicationContext } from './context.js';
import { runOrPromise } from './factorybean/container/flow/flow.js';
import { FEATURES, type ConfigDocument, type ConfigObject } from './features.js';
import { configError, emitWarning, toWarning, type Finding, type Report, type Warning } from './problems.js';
import { StandingWarnings } from './reload/standing-warnings.js';

/** A file, a document as an object, a class that is decorated with `Configuration()`, or a generated `config`. */
export type ConfigSource = FileLocation | ConfigObject | Class | GeneratedConfig;

/** The second argument of `loadContext`. */
export interface LoadOptions extends ConfigOptions {
  /** A context whose beans this one can refer to. It is not closed with this one. */
  readonly parent?: ApplicationContext;
  /** Gets each warning. The default is `process.emitWarning`. */
  readonly onWarning?: (warning: Warning) => void;
  /** How many milliseconds `close()` waits for stops and open work, or -1 for no limit. The default is 30,000. */
  readonly gracePeriod?: number;
  /** With `false`, the beans that have a lifecycle wait for `start()`. For tests and scripts. */
  readonly autoStart?: boolean;
}

function warningSink({ onWarning }: LoadOptions): Report {
  if (onWarning === undefined) return emitWarning;
  if (typeof onWarning !== 'function') throw invalidArgument("The option 'onWarning' must be a function.");
  return (finding) => onWarning(toWarning(finding));
}

function gracePeriodOf({ gracePeriod }: LoadOptions): number | undefined {
  if (gracePeriod === undefined || gracePeriod === -1 || isBetween(gracePeriod, 0, LONGEST_TIMER)) return gracePeriod;
  throw invalidArgument(
    `The option 'gracePeriod' must be from 0 to ${LONGEST_TIMER} milliseconds, or -1 for no limit.`,
  );
}

/**
 * Reads and checks the configuration, imports its classes, makes the singletons, and starts those with a lifecycle.
 * If the configuration is wrong, it rejects with all of the problems at once.
 *
 * @example
 * const ctx = await loadContext('app.yaml', { strict: true });
 * await ctx.getBean('orders').place('lamp');
 * await ctx.close();
 */
export async function loadContext(
  config: ConfigSource | readonly ConfigSource[],
  options: LoadOptions = {},
): Promise<ApplicationContext> {
  noteWhoLoads(loadContext);
  const settings = toSettings(FEATURES, config, options);
  const parent = ApplicationContext.containerOf(options.parent);
  if (options.parent !== undefined && parent?.singletons.state !== 'open')
    throw invalidArgument("The option 'parent' must be a context from loadContext() that is still open.");
  const warnings = new StandingWarnings(warningSink(options));
  const gracePeriod = gracePeriodOf(options);
  const { autoStart = true } = options;
  if (typeof autoStart !== 'boolean') throw invalidArgument("The option 'autoStart' must be true or false.");
  let context: ApplicationContext | undefined;
  try {
    await warnings.during((onWarning) =>
      judgeLoad(settings, onWarning, parent?.blueprint, async ({ blueprint }) => {
        context = new ApplicationContext(blueprint, options.parent, { settings, warnings }, gracePeriod);
        const container = ApplicationContext.containerOf(context)!;
        await runOrPromise(container.start());
        return container;
      }),
    );
    await ApplicationContext.finishLoad(context!, autoStart);
  } catch (error) {
    await context?.close().catch(ApplicationContext.containerOf(context)!.diagnostics.warnOfDestruction);
    throw error;
  }
  return context!;
}

/** The validated document of one file. It loads no class, follows no import and fills no placeholder. */
export function readConfig(file: FileLocation): Promise<ConfigDocument> {
  return new Promise((resolve) => {
    const problems: Finding[] = [];
    const read = readConfigFile(toPath(file), FEATURES, (finding) => problems.push(finding));
    if (!read || problems.length > 0) throw configError(problems);
    resolve(read.document);
  });
}
