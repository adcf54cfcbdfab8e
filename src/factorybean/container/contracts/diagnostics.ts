import type { CompiledPointcut } from '../../../aop/pointcut-language/compile.js';
import type { PatternPointcut } from '../../../aop/pointcuts/name-pointcuts.js';
import type { ExpressionObserver } from '../../../aop/pointcuts/observed-expression.js';
import { BeanweaveError, messageOf, type ErrorCode } from '../../../errors.js';
import { configError, findingsOf, latestPlace, type Finding, type Place, type Report } from '../../../problems.js';
import { showChain } from '../../../suggest.js';
import { shownName, subjectOf, type BeanDefinition } from '../../definitions/definition.js';
import { pathTo, type Creation } from '../flow/creation.js';

function keyOf(written: Place | undefined, text: string): string {
  const place = latestPlace(written);
  return `${place?.file.path}:${place?.offset}:${text}`;
}

/** A pointcut or a pattern that is in use, with the warning that is due while it has matched nothing. */
export interface Expectation {
  readonly warning: Finding;
  /** Matching this does not count as a match. */
  readonly pointcut?: CompiledPointcut;
  readonly byPattern?: PatternPointcut;
  readonly beanPattern?: string;
}

/** Makes a context's errors and warnings. Each goes through `redact`, so that no supplied value shows in one. */
export class Diagnostics {
  /** It counts repeats too. */
  timesWarned = 0;
  /** A listener may throw to make warnings fatal, and that is no bean's fault. */
  #thrownByListener: unknown;
  readonly #warned = new Set<string>();
  readonly #unmatched = new Map<string, Expectation | undefined>();
  readonly #pointcuts = new Map<string, CompiledPointcut>();
  /** By the messages of their warnings. */
  readonly #matched = new Set<string>();
  #matchedEarlier = new Set<string>();

  constructor(
    readonly redact: (text: string) => string,
    private readonly onWarning: Report,
  ) {}

  /** Warns once, though the rehearsal, the real start and each prototype may all find the same thing. */
  readonly warn: Report = (finding) => {
    const key = keyOf(finding.place, finding.message);
    if (this.#warned.has(key)) this.timesWarned++;
    else this.warnAgain(finding);
    this.#warned.add(key);
  };

  readonly warnAgain: Report = (finding) => {
    this.timesWarned++;
    try {
      this.onWarning(this.redacted(finding));
    } catch (error) {
      this.#thrownByListener = error;
      throw error;
    }
  };

  /** For a destroy step that fails where nobody is waiting to hear of it. */
  readonly warnOfDestruction = (cause: unknown): void =>
    this.warnAgain({ code: 'BW_DESTROY_FAILED', message: messageOf(cause), cause });

  redacted(finding: Finding): Finding {
    const { message, bean } = finding;
    const place = latestPlace(finding.place);
    return { ...finding, place, message: this.redact(message), bean: bean === undefined ? bean : this.redact(bean) };
  }

  finding(code: ErrorCode, message: string, definition: BeanDefinition, place = definition.place): Finding {
    return { code, message, place, bean: definition.internal ? undefined : shownName(definition) };
  }

  error(code: ErrorCode, message: string, definition: BeanDefinition, place?: Place): BeanweaveError {
    return configError([this.redacted(this.finding(code, message, definition, place))]);
  }

  /** Gives a place and a bean to whatever was thrown, unless it has them. `doing` completes "failed in ...". */
  blame(thrown: unknown, definition: BeanDefinition, doing: string, place?: Place, creation?: Creation): unknown {
    if (findingsOf(thrown) || (thrown !== undefined && thrown === this.#thrownByListener)) return thrown;
    const text = messageOf(thrown);
    if (thrown instanceof BeanweaveError) {
      const finding = this.finding(thrown.code, `${subjectOf(definition)}: ${text}`, definition, place);
      return configError([this.redacted({ ...finding, cause: thrown.cause })]);
    }
    const path = pathTo(creation?.lineage() ?? []);
    const message = `${subjectOf(definition)} failed in ${doing}: ${text}${path.length > 1 ? `\nIt is needed by ${showChain(path)}.` : ''}`;
    const finding = this.finding('BW_BEAN_CREATION', message, definition, place);
    return configError([this.redacted({ ...finding, cause: thrown })]);
  }

  /** Has `unmatched` list this warning, unless the function that it returns is called first. */
  expectMatch(warning: Finding, about?: Omit<Expectation, 'warning'>): () => void {
    const key = keyOf(warning.place, warning.message);
    if (!this.#unmatched.has(key)) this.#unmatched.set(key, { warning, ...about });
    if (about?.pointcut) this.#pointcuts.set(key, about.pointcut);
    let matched = false;
    return () => {
      if (matched) return;
      this.#unmatched.set(key, undefined);
      this.#matched.add(warning.message);
      matched = true;
    };
  }

  /** The expressions that are in use, whether or not they have matched. */
  pointcuts(): CompiledPointcut[] {
    return [...this.#pointcuts.values()];
  }

  unmatched(): Expectation[] {
    const due = [...this.#unmatched.values()].filter((each) => each !== undefined);
    return due.filter(({ warning }) => !this.#matchedEarlier.has(warning.message));
  }

  /** For a reload: a pattern that has matched a bean still does, though the bean is not made again. */
  inheritMatches(earlier: Diagnostics): void {
    const stillInUse = new Set([...this.#unmatched.values()].map((each) => each?.warning.message));
    this.#matchedEarlier = new Set(
      [...earlier.#matched, ...earlier.#matchedEarlier].filter((each) => stillInUse.has(each)),
    );
  }

  /** Each message starts with `prefix`, for an expression that has no place to show. */
  observer(definition: BeanDefinition, place: Place | undefined, prefix = ''): ExpressionObserver {
    let onMatch: (() => void) | undefined;
    return {
      used: (pointcut) => {
        const message = `${prefix}This pointcut matches no method of any bean:\n${pointcut.text}`;
        onMatch = this.expectMatch(this.finding('BW_NOTHING_MATCHED', message, definition, place), { pointcut });
      },
      matched: () => onMatch?.(),
      warn: (code, message) => this.warn(this.finding(code, prefix + message, definition, place)),
    };
  }
}

export function scopedProxyHint(name: string): string {
  return `Give '${name}' an <aop:scoped-proxy/> (in YAML, scopedProxy: true).`;
}
