// The two things that a YAML document needs once it is known which of its mappings are beans and which are values.
import { closest } from '../../suggest.js';
import type { ReportIn } from '../document/block-problems.js';
import { isBlock, isMapping, VALUE_KEYS, type Bean, type Block } from '../document/document.js';
import type { Positions } from '../document/positions.js';
import { PLAIN_OBJECT_HINT } from '../document/schema-messages.js';
import { camelCase, findingIn } from '../document/wording.js';

/** Keys that, beside a misspelt value key, still leave no doubt that a plain object was not meant. */
const COMPANIONS = new Set([
  'args',
  'properties',
  'factoryMethod',
  'initMethod',
  'destroyMethod',
  'merge',
  'valueType',
  'keyType',
]);

/** With one of these and one of the companions, a mapping is a bean in all but its lack of a class. */
const CLASSLESS_KEYS = ['parent', 'factoryBean'];

type Refuse = (mapping: object, key: string, problem: string) => void;

/** Places each named bean at its key, and refuses values such as `{ rfe: x }`, which the schema takes for objects. */
export function finishYamlDocument(block: Block, positions: Positions, report: ReportIn): void {
  const { beans = {} } = block;
  const check = (bean: Bean, name: string | undefined): void =>
    checkBean(bean, (mapping, key, problem) => {
      positions.damage(bean);
      report(block, findingIn(name, 'BW_SCHEMA', `${problem}\n${PLAIN_OBJECT_HINT}`, positions.ofKey(mapping, key)));
    });

  for (const [key, entry] of Object.entries<object>(beans as Record<string, object>)) {
    if (!Array.isArray(beans)) check(positions.place(entry, positions.ofKey(beans, key).offset!), key);
    else if (isBlock(entry)) finishYamlDocument(entry, positions, report);
    else check(entry, (entry as Bean).id);
  }
}

function checkBean({ args, properties, list, set, map, props }: Bean, refuse: Refuse): void {
  // The items of `args` and `map` may wrap their values.
  const unwrap = (item: unknown): unknown => (isMapping(item) && isMapping(item.argument) ? item.argument.value : item);
  const entries = Array.isArray(map) ? map.map((entry: object) => Object.values(entry) as unknown[]) : map;
  for (const values of [Array.isArray(args) ? args.map(unwrap) : args, properties, list, set, entries, props]) {
    if (values) for (const value of Object.values(values)) checkValue(value, refuse);
  }
}

function checkValue(value: unknown, refuse: Refuse): void {
  if (Array.isArray(value)) value.forEach((item) => checkValue(item, refuse));
  if (!isMapping(value)) return;
  if (VALUE_KEYS.some((key) => key in value)) return checkBean(value.bean ?? value, refuse);
  const keys = Object.keys(value);
  const classless = CLASSLESS_KEYS.find((key) => typeof value[key] === 'string');
  if (classless !== undefined && keys.some((key) => COMPANIONS.has(key))) {
    return refuse(value, classless, `An inner bean without 'class' is written { bean: { ${classless}: ... } }.`);
  }
  const [key, other] = keys.filter((key) => !COMPANIONS.has(key));
  const intended = key !== undefined && other === undefined ? intendedForm(key, value[key]) : undefined;
  if (intended !== undefined) refuse(value, key!, `'${key}' is not a kind of value.\nDid you mean '${intended}'?`);
  else Object.values(value).forEach((member) => checkValue(member, refuse));
}

/** The content has to suit the form too, or `{ max: 5 }` would be taken for a misspelt `map`. */
function intendedForm(key: string, content: unknown): string | undefined {
  const form = VALUE_KEYS.find((form) => form === camelCase(key)) ?? closest(key, VALUE_KEYS);
  if (form === undefined || content === null) return undefined;
  if (form === 'value') return typeof content === 'object' ? undefined : form;
  const takesName = ['ref', 'parentRef', 'idref', 'class'].includes(form);
  return typeof content === (takesName ? 'string' : 'object') ? form : undefined;
}
