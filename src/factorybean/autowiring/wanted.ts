// What a member or a parameter asks for, by its declared type or its decorator.
import { declaredType, isLoaded, type DeclaredType } from '../../aop/pointcut-language/declared-type.js';
import { allMarks, annotationsOn } from '../../aop/types/annotations.js';
import { inheritedMethod } from '../../aop/types/method.js';
import type { TypeNames } from '../../aop/types/type-names.js';
import { isType, type Class, type Type, type TypeReference } from '../../aop/types/type.js';
import type { Reporter } from '../container/contracts/container.js';
import { BEAN } from '../definitions/configuration-marks.js';
import { declaredParameters } from '../definitions/declared-parameters.js';
import { subjectOf, type BeanDefinition, type ValueDefinition } from '../definitions/definition.js';
import { AUTOWIRED, QUALIFIER, type Wanted } from './component-decorators.js';

/** `simple` stands for what is never a bean, such as a number. */
export type WantedType = Type | 'simple' | undefined;

const NOT_BEANS = new Set<unknown>([Array, Map, Set, Date, RegExp, Promise]);

/** A parameter, or a field. */
export interface Site {
  readonly home: Class;
  readonly member: string;
  readonly position: number;
}

/** What TypeScript emits with `emitDecoratorMetadata`, if the program uses reflect-metadata. */
export function emittedMetadata(key: string, home: Class, member: string): unknown {
  const { getMetadata } = Reflect as { getMetadata?: (key: string, target: unknown, member?: string) => unknown };
  return member === 'constructor' ? getMetadata?.(key, home) : getMetadata?.(key, home.prototype, member);
}

/** The types of a method's parameters, or the one type of a field, as TypeScript has emitted them. */
function emittedTypes({ home, member }: Site): readonly (TypeReference | undefined)[] {
  const isField = member !== 'constructor' && !inheritedMethod(home, member);
  if (!isField) return (emittedMetadata('design:paramtypes', home, member) as TypeReference[] | undefined) ?? [];
  const { hasMetadata } = Reflect as { hasMetadata?: (key: string, target: unknown, member: string) => boolean };
  const type = emittedMetadata('design:type', home, member) as TypeReference | undefined;
  return type !== undefined || hasMetadata?.('design:type', home.prototype, member) ? [type] : [];
}

export function referenceAt(site: Site): TypeReference | undefined {
  return declaredParameters(site.home, site.member)?.[site.position] ?? emittedTypes(site)[site.position];
}

/** In a circle of CommonJS imports, a class that is not defined yet is `undefined` in the list of types. */
export function warnOfErasedType(
  { diagnostics }: Reporter,
  definition: BeanDefinition,
  site: Site,
  wanted: Partial<Wanted> | undefined,
): void {
  const { home, member, position } = site;
  const needsType = (wanted?.name ?? wanted?.type ?? wanted?.qualifier ?? wanted?.text) === undefined;
  const isListed = position in (declaredParameters(home, member) ?? []) || position in emittedTypes(site);
  if (!needsType || !isListed || referenceAt(site) !== undefined) return;
  const isField = member !== 'constructor' && !inheritedMethod(home, member);
  const what = isField ? `the field '${member}'` : `parameter ${position + 1} of '${member}'`;
  const message =
    `${subjectOf(definition)} cannot be autowired by type: the type of ${what} is undefined, most likely because its module is in an import circle.\n` +
    "Import that class from its own file and not through an index, or name the bean: Autowired('name').";
  diagnostics.warn(diagnostics.finding('BW_AUTOWIRE', message, definition));
}

/** The type of a parameter, or of a field. */
export function typeAt(names: TypeNames, home: Class, member: string, position = 0): WantedType {
  return wantedType(names, home, referenceAt({ home, member, position }));
}

export function wantedType(names: TypeNames, home: Class, reference: TypeReference | undefined): WantedType {
  return beanType(declaredType(reference, { names, home }));
}

export function beanType(declared: DeclaredType): WantedType {
  if (!isLoaded(declared)) return declared.kind === 'primitive' || declared.kind === 'array' ? 'simple' : undefined;
  if (NOT_BEANS.has(declared)) return 'simple';
  return isType(declared) && declared !== Object && declared !== Function ? declared : undefined;
}

function mergedByPosition(all: readonly Wanted[]): Wanted[] {
  const merged = new Map<number, Wanted>();
  for (const each of all) merged.set(each.position, { ...merged.get(each.position), ...each });
  return [...merged.values()];
}

/** Undefined unless this very class has `Autowired`, `Value` or `Qualifier` there. */
export function wantedBy(type: Class, member?: string): Wanted[] | undefined {
  const all = annotationsOn(type, member);
  if (all.length === 0) return undefined;
  // What is on a class or a Bean() method itself is said of the bean that it makes.
  const makesBean = member === undefined || all.some((each) => each.type === BEAN);
  const qualifiers = allMarks(QUALIFIER, type, member).flatMap(({ value, position }) =>
    makesBean && position === undefined ? [] : { qualifier: value, position: position ?? 0 },
  );
  const marks = allMarks(AUTOWIRED, type, member);
  if (marks.length + qualifiers.length === 0) return undefined;
  const wanted = mergedByPosition([...marks.flatMap((each) => each.wanted), ...qualifiers]);
  const annotations = all.filter((each) => each.type !== AUTOWIRED && each.type !== QUALIFIER);
  if (makesBean || annotations.length === 0) return wanted;
  return (wanted.length > 0 ? wanted : [{ position: 0 }]).map((each) => ({ ...each, annotations }));
}

export function toValue(
  { place }: BeanDefinition,
  wanted: Partial<Wanted>,
  declared: WantedType,
  ownName: string,
): ValueDefinition {
  const optional = wanted.required === false;
  const { name, qualifier, annotations, type = declared === 'simple' ? undefined : declared } = wanted;
  const goesByName = name !== undefined || (type ?? qualifier ?? annotations) === undefined;
  if (goesByName) return { kind: 'ref', name: name ?? ownName, optional, place };
  return { kind: 'typed', type: type ?? Object, name: ownName, optional, qualifier, annotations, place };
}

/** A file's default also reaches beans that want nothing, so for those it is never fatal. */
export function cannotAutowire(
  { stage, diagnostics }: Reporter,
  definition: BeanDefinition,
  reason: string,
  isFatal: boolean,
): void {
  const message = `${subjectOf(definition)} cannot be autowired: ${reason}`;
  if (isFatal && !definition.autowire?.isDefault) stage.recover(diagnostics.error('BW_AUTOWIRE', message, definition));
  else diagnostics.warn(diagnostics.finding('BW_AUTOWIRE', message, definition));
}
